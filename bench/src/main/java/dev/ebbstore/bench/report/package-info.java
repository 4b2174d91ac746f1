/** Tables, SVG charts and self-contained HTML pages. Knows nothing of what is measured. */
@NullMarked
package dev.ebbstore.bench.report;

import org.jspecify.annotations.NullMarked;
