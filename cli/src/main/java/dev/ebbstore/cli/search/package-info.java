/** {@code ebb search}: indexes text files, and answers queries. */
@NullMarked
package dev.ebbstore.cli.search;

import org.jspecify.annotations.NullMarked;
