/** The {@code footprint} command: memory after loading, under churn and with a snapshot held. */
@NullMarked
package dev.ebbstore.bench.footprint;

import org.jspecify.annotations.NullMarked;
