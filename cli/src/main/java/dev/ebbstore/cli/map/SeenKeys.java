package dev.ebbstore.cli.map;

import dev.ebbstore.Codec;
import dev.ebbstore.Codecs;
import dev.ebbstore.OrderedMap;
import dev.ebbstore.Store;
import dev.ebbstore.Transaction;

/** The line on which each key of an import first stood. It is kept off the heap, in a store of its own. */
final class SeenKeys<K> implements AutoCloseable {
    private final Store store = Store.builder().open();
    private final OrderedMap<K, Long> lines;
    private final Transaction tx;

    SeenKeys(Codec<K> keys) {
        this.lines = store.map("lines", keys, Codecs.LONG);
        this.tx = store.begin();
    }

    /** Notes a key, and returns the first line that had it, in any spelling. */
    long firstLine(K key, long line) {
        Long first = lines.get(tx, key);
        if (first != null) {
            return first;
        }
        lines.put(tx, key, line);
        return line;
    }

    @Override
    public void close() {
        tx.close();
        store.close();
    }
}
