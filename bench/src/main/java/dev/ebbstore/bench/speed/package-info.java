/** The {@code bench} command: speed, size and latency beside the peers, judged against targets. */
@NullMarked
package dev.ebbstore.bench.speed;

import org.jspecify.annotations.NullMarked;
