package dev.ebbstore.tree;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.ebbstore.alloc.Allocator;
import dev.ebbstore.alloc.Heap;
import dev.ebbstore.alloc.Ref;
import dev.ebbstore.tree.bulk.Bulk;
import dev.ebbstore.tree.bulk.BulkEdit;
import dev.ebbstore.tree.bulk.Merge;
import dev.ebbstore.tree.edit.Combiner;
import dev.ebbstore.tree.edit.Editor;
import dev.ebbstore.tree.node.Cell;
import dev.ebbstore.tree.node.Cells;
import dev.ebbstore.tree.read.TreeCursor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.Function;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;

/** Every layout against {@link TreeMap}, with old versions held and combined at random. */
class TreeModelTest {
    /** Composition of affine maps modulo 2^32: associative but not commutative, so it shows any change of order. */
    private static final Monoid AFFINE = new Monoid(1L << 32, (f, g) -> {
        int scale = (int) (f >> 32) * (int) (g >> 32);
        int shift = (int) f * (int) (g >> 32) + (int) g;
        return (long) scale << 32 | Integer.toUnsignedLong(shift);
    });

    enum Shape {
        DENSE(Tree.Keys.LONG, Tree.Values.LONG, r -> number(r.nextInt(6000) - 3000), r -> number(r.nextInt(300))),
        EXTREME(Tree.Keys.LONG, Tree.Values.LONG, Shape::anyWidth, Shape::anyWidth),
        WORDS(Tree.Keys.BYTES, Tree.Values.LONG, r -> text(r, 0, r.nextInt(12)), Shape::anyWidth),
        RECORDS(Tree.Keys.BYTES, Tree.Values.BYTES, r -> text(r, 20, r.nextInt(9)), r -> text(r, 0, r.nextInt(120))),
        MIXED(Tree.Keys.BYTES, Tree.Values.BYTES, r -> anyLength(r, 4096), r -> anyLength(r, 40_000)),
        NUMBERED(Tree.Keys.LONG, Tree.Values.BYTES, Shape::anyWidth, r -> anyLength(r, 600));

        final Tree.Keys keys;
        final Tree.Values values;
        final Function<Random, Cell> key;
        final Function<Random, Cell> value;

        Shape(Tree.Keys keys, Tree.Values values, Function<Random, Cell> key, Function<Random, Cell> value) {
            this.keys = keys;
            this.values = values;
            this.key = key;
            this.value = value;
        }

        static Cell number(long value) {
            return new Cell().setWord(value);
        }

        static Cell anyWidth(Random random) {
            long origin = random.nextBoolean() ? 0 : Long.MAX_VALUE;
            return number(origin + (random.nextLong() >> random.nextInt(64)));
        }

        static Cell anyLength(Random random, int most) {
            int length = random.nextInt(8) > 0 ? random.nextInt(30) : Math.min(most, random.nextInt(most * 5 / 4));
            int tail = Math.min(length, 8);
            return text(random, length - tail, tail);
        }

        static Cell text(Random random, int sharedPrefix, int rest) {
            byte[] bytes = new byte[sharedPrefix + rest];
            Arrays.fill(bytes, (byte) 'p');
            for (int i = sharedPrefix; i < bytes.length; i++) {
                bytes[i] = (byte) (random.nextInt(4) - 2);
            }
            return new Cell().setBytes(bytes, 0, bytes.length);
        }
    }

    private record Version(long root, TreeMap<Cell, Cell> model) {}

    private final List<Version> held = new ArrayList<>();
    private Random random;
    private Shape shape;
    private Tree tree;
    private Editor editor;
    private long root;
    private TreeMap<Cell, Cell> model;

    @Property(tries = 48, seed = "2019", shrinking = ShrinkingMode.OFF)
    void behavesAsATreeMap(@ForAll Shape anyShape, @ForAll long seed) {
        shape = anyShape;
        random = new Random(seed);
        root = Ref.NULL;
        model = new TreeMap<>(Tree::compare);
        held.clear();
        try (Heap heap = new Heap(1 << 30)) {
            tree = new Tree(heap, shape.keys, shape.values, shape.values == Tree.Values.LONG ? AFFINE : null);
            for (int round = 0; round < 30; round++) {
                try (Allocator allocator = heap.borrow()) {
                    editor = new Editor(heap, allocator);
                    editor.begin(allocator, random.nextInt(4) > 0);
                    change();
                    editor.settle();
                    held.add(new Version(heap.retain(root), new TreeMap<>(model)));
                    while (!held.isEmpty() && random.nextInt(7) < held.size()) {
                        Version old = held.remove(random.nextInt(held.size()));
                        assertHolds(old.root, old.model);
                        allocator.release(old.root);
                    }
                    editor.finish();
                }
                new TreeAudit().verify(tree, root, nested -> {});
                assertQueries();
            }
            long[] roots = Arrays.copyOf(held.stream().mapToLong(Version::root).toArray(), held.size() + 1);
            roots[held.size()] = root;
            heap.verify(roots);
            try (Allocator allocator = heap.borrow()) {
                Arrays.stream(roots).forEach(allocator::release);
            }
            assertThat(heap.usage().liveBytes()).isZero();
        }
    }

    private void change() {
        Bulk bulk = new Bulk(tree, editor, null);
        BulkEdit edit = new BulkEdit(tree, editor, null);
        Combiner later = (nested, left, right) -> left.set(right) == left;
        int count = 1 << random.nextInt(12);
        Version other = held.isEmpty() ? new Version(root, model) : held.get(random.nextInt(held.size()));
        List<Cell> keys = new ArrayList<>(model.keySet());
        int from = random.nextInt(keys.size() + 1);
        int to = Math.min(keys.size(), from + count);
        switch (random.nextInt(12)) {
            case 0, 1, 2 -> putEach(count, keys);
            case 3 -> keys.subList(from, to).forEach(this::remove);
            case 4 -> keys.stream().filter(key -> random.nextInt(4) > 0).forEach(this::remove);
            case 5, 6 -> putAll(edit, 2 * count, later);
            case 7 -> {
                replace(bulk.cut(root, from, to));
                keys.subList(from, to).forEach(model::remove);
            }
            case 8 -> {
                root = edit.merge(root, other.root, Merge.union(later));
                model.putAll(other.model);
            }
            case 9 -> {
                boolean difference = random.nextBoolean();
                Merge merge = difference ? Merge.DIFFERENCE : Merge.intersection((nested, left, right) -> true);
                root = edit.merge(root, other.root, merge);
                keys.stream()
                        .filter(key -> other.model.containsKey(key) == difference)
                        .toList()
                        .forEach(model::remove);
            }
            case 10 -> {
                replace(bulk.filter(
                        root, (key, value) -> Math.floorMod(show(key).hashCode(), count + 1) != 0));
                model.keySet().removeIf(key -> Math.floorMod(show(key).hashCode(), count + 1) == 0);
            }
            default -> {
                Cells removed = new Cells();
                for (int i = 0; i < count; i++) {
                    Cell key = someKey(keys);
                    removed.add(key);
                    model.remove(key);
                }
                root = edit.removeAll(root, removed);
            }
        }
    }

    private Cell someKey(List<Cell> keys) {
        return keys.isEmpty() || random.nextInt(4) > 0
                ? shape.key.apply(random)
                : keys.get(random.nextInt(keys.size()));
    }

    private void putEach(int count, List<Cell> keys) {
        for (int i = 0; i < count; i++) {
            Cell key = someKey(keys);
            Cell value = shape.value.apply(random);
            root = editor.put(tree, root, key, value);
            assertEquals(model.put(key, value) != null, editor.found());
        }
    }

    private void putAll(BulkEdit edit, int count, Combiner later) {
        Cells keys = new Cells();
        Cells values = new Cells();
        for (int i = 0; i < count; i++) {
            Cell key = shape.key.apply(random);
            Cell value = shape.value.apply(random);
            keys.add(key);
            values.add(value);
            model.put(key, value);
        }
        root = edit.putAll(root, keys, values, later);
    }

    private void remove(Cell key) {
        root = editor.remove(tree, root, key);
        assertEquals(model.remove(key) != null, editor.found());
    }

    private void replace(long newRoot) {
        editor.allocator().release(root);
        root = newRoot;
    }

    private void assertHolds(long someRoot, TreeMap<Cell, Cell> expected) {
        boolean ascending = random.nextBoolean();
        TreeCursor cursor = new TreeCursor(tree).on(tree, someRoot);
        boolean more = ascending ? cursor.first() : cursor.last();
        Cell cell = new Cell();
        for (Map.Entry<Cell, Cell> entry : (ascending ? expected : expected.descendingMap()).entrySet()) {
            assertEquals(true, more);
            assertEquals(0, Tree.compare(entry.getKey(), cursor.key(cell)));
            assertEquals(0, Tree.compare(entry.getValue(), tree.load(cursor.value(cell))));
            more = ascending ? cursor.next() : cursor.previous();
        }
        assertEquals(false, more);
        assertEquals(expected.size(), tree.size(someRoot));
    }

    private void assertQueries() {
        List<Cell> keys = new ArrayList<>(model.keySet());
        TreeCursor cursor = new TreeCursor(tree).on(tree, root);
        Cell cell = new Cell();
        for (int i = 0; i < 8; i++) {
            Cell key = someKey(keys);
            assertEquals(show(model.get(key)), tree.get(root, key, cell) ? show(tree.load(cell)) : null);
            assertEquals(show(model.floorKey(key)), cursor.below(key, true) ? show(cursor.key(cell)) : null);
            assertEquals(show(model.lowerKey(key)), cursor.below(key, false) ? show(cursor.key(cell)) : null);
            assertEquals(show(model.ceilingKey(key)), cursor.above(key, true) ? show(cursor.key(cell)) : null);
            assertEquals(show(model.higherKey(key)), cursor.above(key, false) ? show(cursor.key(cell)) : null);
            int rank = model.headMap(key).size();
            assertEquals(rank, tree.rank(root, key, false));
            assertEquals(show(model.ceilingKey(key)), cursor.select(rank) ? show(cursor.key(cell)) : null);
            if (tree.monoid != null) {
                int to = rank + random.nextInt(keys.size() - rank + 1);
                long expected = keys.subList(rank, to).stream()
                        .mapToLong(k -> model.get(k).word())
                        .reduce(AFFINE.identity(), AFFINE.function());
                assertEquals(expected, tree.aggregate(root, rank, to));
            }
        }
    }

    private static String show(Cell cell) {
        return cell == null
                ? null
                : cell.word() + "/" + cell.length() + "/" + Arrays.hashCode(Arrays.copyOf(cell.bytes(), cell.length()));
    }
}
