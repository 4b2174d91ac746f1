/** Describes open views, closes what users have dropped, and explains why a store is full. */
package dev.ebbstore.internal.diagnostics;
