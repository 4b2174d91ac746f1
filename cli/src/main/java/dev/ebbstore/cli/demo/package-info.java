/** {@code ebb demo}: a word count that readers check while it is written. */
@NullMarked
package dev.ebbstore.cli.demo;

import org.jspecify.annotations.NullMarked;
