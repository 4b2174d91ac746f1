/** Benchmarks and experiments. Nothing in this module is part of Ebbstore's API. */
@NullMarked
package dev.ebbstore.bench;

import org.jspecify.annotations.NullMarked;
