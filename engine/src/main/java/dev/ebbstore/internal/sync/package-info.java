/** Locks, gates and waits that know nothing of a store. */
package dev.ebbstore.internal.sync;
