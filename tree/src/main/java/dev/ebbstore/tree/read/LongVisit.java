package dev.ebbstore.tree.read;

import dev.ebbstore.alloc.Heap;
import dev.ebbstore.alloc.Ref;
import dev.ebbstore.tree.node.Branch;
import dev.ebbstore.tree.node.LongKeys;
import dev.ebbstore.tree.node.Node;
import dev.ebbstore.tree.node.PackedLongs;
import dev.ebbstore.tree.node.UnsignedArray;
import java.nio.ByteBuffer;

/** Visits a range of a tree of numbers straight from its leaves, which a cursor would first unpack. Wait-free. */
public final class LongVisit {
    /** More leaves than a cursor loads at once, since a walk knows that it will need them. */
    private static final int READ_AHEAD = 32;

    /** Receives entries in rising key order. */
    @FunctionalInterface
    public interface Visitor {
        /** Receives one entry. */
        void accept(long key, long value);
    }

    private LongVisit() {}

    /** Visits the keys in {@code [lo, hi]} of a borrowed tree, which must not change in place meanwhile. */
    public static void forEach(Heap heap, long root, long lo, long hi, Visitor visitor) {
        if (root == Ref.NULL || lo > hi) {
            return;
        }
        ByteBuffer buffer = heap.buffer(root);
        int node = Ref.offset(root);
        int from = LongKeys.floor(buffer, node, lo);
        int to = LongKeys.floor(buffer, node, hi) + 1;
        int height = Node.height(buffer, node);
        if (height == 0) {
            from += LongKeys.key(buffer, node, from) < lo ? 1 : 0;
            to -= LongKeys.key(buffer, node, to - 1) > hi ? 1 : 0;
            visit(buffer, node, from, to, visitor);
            return;
        }
        for (int i = from; i < to; i++) {
            if (height == 1 && (i - from) % READ_AHEAD == 0) {
                Node.prefetchChildren(heap, root, i, Math.min(to, i + READ_AHEAD));
            }
            long child = Branch.child(buffer, node, i);
            if (height == 1 && i > from && i < to - 1) {
                ByteBuffer leaves = heap.buffer(child);
                visit(leaves, Ref.offset(child), 0, Node.count(leaves, Ref.offset(child)), visitor);
            } else {
                forEach(heap, child, lo, hi, visitor);
            }
        }
    }

    private static void visit(ByteBuffer buffer, int leaf, int from, int to, Visitor visitor) {
        int keys = leaf + Node.KEYS;
        int values = Node.values(buffer, leaf);
        long keyBase = PackedLongs.base(buffer, keys);
        long valueBase = PackedLongs.base(buffer, values);
        int keyWidth = PackedLongs.width(buffer, keys);
        int valueWidth = PackedLongs.width(buffer, values);
        int keyScale = PackedLongs.scale(buffer, keys);
        int valueScale = PackedLongs.scale(buffer, values);
        int keyShift = UnsignedArray.shift(keyWidth);
        int valueShift = UnsignedArray.shift(valueWidth);
        int keyAt = PackedLongs.window(keys, keyWidth, from);
        int valueAt = PackedLongs.window(values, valueWidth, from);
        for (int i = from; i < to; i++, keyAt += keyWidth, valueAt += valueWidth) {
            visitor.accept(
                    keyBase + (buffer.getLong(keyAt) >>> keyShift << keyScale),
                    valueBase + (buffer.getLong(valueAt) >>> valueShift << valueScale));
        }
    }
}
