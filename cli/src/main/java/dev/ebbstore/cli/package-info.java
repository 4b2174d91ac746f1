/** The {@code ebb} command, and the habits that all its subcommands share. */
@NullMarked
package dev.ebbstore.cli;

import org.jspecify.annotations.NullMarked;
