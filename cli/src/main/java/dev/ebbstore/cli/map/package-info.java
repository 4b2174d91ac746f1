/** The commands that read and write the entries of one map, in a checkpoint or a folder. */
@NullMarked
package dev.ebbstore.cli.map;

import org.jspecify.annotations.NullMarked;
