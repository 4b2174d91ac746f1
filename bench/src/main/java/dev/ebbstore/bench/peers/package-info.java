/** Ebbstore and the stores it is compared with, behind one interface for each kind of key. */
@NullMarked
package dev.ebbstore.bench.peers;

import org.jspecify.annotations.NullMarked;
