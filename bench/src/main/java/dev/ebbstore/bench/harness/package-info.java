/** Runs measurements: worker JVMs, JMH inside them, and the figures that come back. */
@NullMarked
package dev.ebbstore.bench.harness;

import org.jspecify.annotations.NullMarked;
