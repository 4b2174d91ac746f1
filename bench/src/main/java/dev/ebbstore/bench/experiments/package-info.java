/** The paper's experiments, and a binding for the stock YCSB client. */
@NullMarked
package dev.ebbstore.bench.experiments;

import org.jspecify.annotations.NullMarked;
