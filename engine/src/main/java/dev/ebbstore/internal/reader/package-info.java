/** Reads a store's folder beside its owner: the newest version or an earlier one, and the commits that follow. */
package dev.ebbstore.internal.reader;
