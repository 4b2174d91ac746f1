/** Reads tables of CSV as people save them, and writes tables that can be read back. */
@NullMarked
package dev.ebbstore.cli.table;

import org.jspecify.annotations.NullMarked;
