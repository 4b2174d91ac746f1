/** {@code ebb dashboard} and {@code ebb stats}, which know a store only by the open types of its MXBean. */
@NullMarked
package dev.ebbstore.cli.monitor;

import org.jspecify.annotations.NullMarked;
