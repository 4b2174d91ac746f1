/** Cuts blocks into slabs and slabs into slots, and keeps track of the free ones. */
package dev.ebbstore.alloc.slab;
