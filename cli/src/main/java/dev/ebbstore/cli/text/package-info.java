/** Reads text as people save it, and splits it into words. */
@NullMarked
package dev.ebbstore.cli.text;

import org.jspecify.annotations.NullMarked;
