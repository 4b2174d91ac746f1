/** Optimistic concurrency control: the two writer modes in which several transactions are open at once. */
package dev.ebbstore.internal.occ;
