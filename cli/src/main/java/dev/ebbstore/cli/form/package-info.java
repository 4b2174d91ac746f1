/** Keys and values as text, as cells of a table and as JSON, by the names of their codecs. */
@NullMarked
package dev.ebbstore.cli.form;

import org.jspecify.annotations.NullMarked;
