/** Moves tuples out of sparse slabs and surplus chunks, so that reserved memory follows live memory. */
package dev.ebbstore.alloc.compact;
