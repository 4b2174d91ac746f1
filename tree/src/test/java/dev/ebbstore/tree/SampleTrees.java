package dev.ebbstore.tree;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ebbstore.alloc.Allocator;
import dev.ebbstore.alloc.Heap;
import dev.ebbstore.alloc.Ref;
import dev.ebbstore.tree.edit.Editor;
import dev.ebbstore.tree.node.Cell;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.LongStream;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Makes versions of a tree, each with a model of its entries. After a test, it checks that nothing else is left. */
public final class SampleTrees implements AfterEachCallback {
    /** How a model's numbers become keys and values. */
    public enum Encoding {
        NUMBERS(Tree.Keys.LONG, Tree.Values.LONG),
        /** Long keys make narrow nodes, and so many levels. Every tenth value is out of line. */
        BYTES(Tree.Keys.BYTES, Tree.Values.BYTES);

        private final Tree.Keys keys;
        private final Tree.Values values;

        Encoding(Tree.Keys keys, Tree.Values values) {
            this.keys = keys;
            this.values = values;
        }

        public Cell key(long id) {
            return this == NUMBERS ? new Cell().setWord(id) : bytes(id ^ Long.MIN_VALUE, 200);
        }

        public Cell value(long number) {
            return this == NUMBERS ? new Cell().setWord(number) : bytes(number, number % 10 == 0 ? 700 : Long.BYTES);
        }

        public long idOf(Cell key) {
            return this == NUMBERS ? key.word() : numberIn(key) ^ Long.MIN_VALUE;
        }

        private long numberIn(Cell cell) {
            return this == NUMBERS ? cell.word() : ByteBuffer.wrap(cell.bytes()).getLong(cell.length() - Long.BYTES);
        }

        private static Cell bytes(long number, int length) {
            byte[] bytes = ByteBuffer.allocate(length)
                    .putLong(length - Long.BYTES, number)
                    .array();
            return new Cell().setBytes(bytes, 0, length);
        }
    }

    /** A tree that stays alive until the test ends. */
    public record Version(long root, NavigableMap<Long, Long> model) {}

    public static final Version EMPTY = new Version(Ref.NULL, Collections.emptyNavigableMap());

    public final Heap heap = new Heap(1 << 30);
    public final Editor editor = new Editor(heap, heap.borrow());
    public Tree tree;
    private Encoding encoding;
    private final List<Long> roots = new ArrayList<>();

    /** Chooses the type of the trees, and returns one with the keys 0, 2, 4 and so on. */
    public Version evens(Encoding chosen, int size) {
        encoding = chosen;
        tree = new Tree(heap, chosen.keys, chosen.values, null);
        Map<Long, Long> entries = new TreeMap<>();
        LongStream.range(0, size).forEach(i -> entries.put(2 * i, i));
        return change(EMPTY, entries);
    }

    /** A null value removes its key. */
    public Version change(Version base, Map<Long, Long> changes) {
        NavigableMap<Long, Long> model = new TreeMap<>(base.model);
        long root = heap.retain(base.root);
        for (Map.Entry<Long, Long> change : changes.entrySet()) {
            Cell key = encoding.key(change.getKey());
            Long value = change.getValue();
            root = value == null ? editor.remove(tree, root, key) : editor.put(tree, root, key, encoding.value(value));
            model.compute(change.getKey(), (id, old) -> value);
        }
        return keep(root, model);
    }

    /** Makes so many random puts and removals among the keys of a version. */
    public Version changeAtRandom(Version base, int count, Random random) {
        Map<Long, Long> changes = new HashMap<>();
        long end = base.model.isEmpty() ? count : base.model.lastKey() + 2;
        random.longs(count, -2, end)
                .forEach(id -> changes.put(id, random.nextInt(3) == 0 ? null : random.nextLong(50)));
        return change(base, changes);
    }

    /** Takes over a root. */
    public Version keep(long root, NavigableMap<Long, Long> model) {
        editor.finish();
        roots.add(root);
        return new Version(root, model);
    }

    /** The number behind a value as a query has left it. */
    public long numberOf(Cell value) {
        return encoding.numberIn(tree.load(new Cell().set(value)));
    }

    @Override
    public void afterEach(ExtensionContext context) {
        try (heap) {
            try (Allocator allocator = editor.allocator()) {
                roots.forEach(root -> new TreeAudit().verify(tree, root, nested -> {}));
                roots.forEach(allocator::release);
            }
            assertThat(heap.usage().liveBytes()).isZero();
        }
    }
}
