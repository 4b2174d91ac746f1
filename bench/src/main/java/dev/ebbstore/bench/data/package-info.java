/** Data sets and YCSB request streams, with the means to check every answer that a store gives. */
@NullMarked
package dev.ebbstore.bench.data;

import org.jspecify.annotations.NullMarked;
