/**
 * Reference-counted tuples. A {@link dev.ebbstore.alloc.Ref} names a {@link dev.ebbstore.alloc.Tuple} in a
 * {@link dev.ebbstore.alloc.Heap}, {@code Counts} holds its count, and {@link dev.ebbstore.alloc.Allocator} allocates
 * and collects it.
 */
package dev.ebbstore.alloc;
