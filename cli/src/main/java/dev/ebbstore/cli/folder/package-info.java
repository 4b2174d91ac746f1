/** The commands that work on a whole store: the folder of a durable one, or a checkpoint file. */
@NullMarked
package dev.ebbstore.cli.folder;

import org.jspecify.annotations.NullMarked;
