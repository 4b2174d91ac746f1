/** The commands that work on checkpoint files. */
@NullMarked
package dev.ebbstore.cli.checkpoint;

import org.jspecify.annotations.NullMarked;
