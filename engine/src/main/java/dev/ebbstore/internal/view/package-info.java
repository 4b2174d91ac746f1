/** Opens and closes snapshots and transactions, admits writers, and commits. */
package dev.ebbstore.internal.view;
