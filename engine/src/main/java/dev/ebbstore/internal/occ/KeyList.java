package dev.ebbstore.internal.occ;

import dev.ebbstore.tree.node.Cell;
import dev.ebbstore.tree.node.Cells;
import org.agrona.collections.IntArrayList;

/** Keys on the Java heap, each with a tag and a link to an earlier one, so that they form chains. Bounded and reusable. */
final class KeyList {
    /** The end of a chain. */
    static final int NONE = -1;

    private static final int MOST_KEYS = 16_384;
    private static final int MOST_BYTES = 1 << 20;

    private final Cells keys = new Cells();
    private final IntArrayList tags = new IntArrayList(16, Integer.MIN_VALUE);
    private final IntArrayList links = new IntArrayList(16, Integer.MIN_VALUE);
    private int bytes;

    boolean isFull() {
        return keys.count() >= MOST_KEYS || bytes >= MOST_BYTES;
    }

    boolean isHalfFull() {
        return keys.count() >= MOST_KEYS / 2 || bytes >= MOST_BYTES / 2;
    }

    /** Returns the new end of the chain. */
    int add(int chain, Cell key, int tag) {
        keys.add(key);
        tags.addInt(tag);
        links.addInt(chain);
        bytes += key.length();
        return keys.count() - 1;
    }

    Cell key(int index, Cell into) {
        return keys.get(index, into);
    }

    int tag(int index) {
        return tags.getInt(index);
    }

    int previous(int index) {
        return links.getInt(index);
    }

    void clear() {
        keys.clear();
        tags.clear();
        links.clear();
        bytes = 0;
    }
}
