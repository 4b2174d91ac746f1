/** The speed of checkpoints and restores. */
@NullMarked
package dev.ebbstore.bench.checkpoint;

import org.jspecify.annotations.NullMarked;
