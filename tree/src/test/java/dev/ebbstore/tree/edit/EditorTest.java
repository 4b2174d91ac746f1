package dev.ebbstore.tree.edit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.ebbstore.alloc.Allocator;
import dev.ebbstore.alloc.Heap;
import dev.ebbstore.alloc.HeapUsage;
import dev.ebbstore.alloc.OutOfSpaceException;
import dev.ebbstore.alloc.Ref;
import dev.ebbstore.alloc.Tuple;
import dev.ebbstore.tree.Monoid;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.TreeAudit;
import dev.ebbstore.tree.bulk.BulkEdit;
import dev.ebbstore.tree.bulk.Merge;
import dev.ebbstore.tree.bulk.ParallelBuild;
import dev.ebbstore.tree.node.Cell;
import dev.ebbstore.tree.node.Cells;
import dev.ebbstore.tree.node.Node;
import dev.ebbstore.tree.node.PackedLongs;
import dev.ebbstore.tree.read.TreeCursor;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.ForkJoinPool;
import java.util.function.IntToLongFunction;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Series of edits as transactions make them: with kept paths, changes in place, loans and batches. */
class EditorTest {
    /** Not commutative, so it shows the order of its arguments. */
    private static final Combiner MIX = (editor, left, right) -> {
        left.setWord(31 * left.word() + right.word());
        return true;
    };

    private static final Combiner LATER = (editor, left, right) -> {
        left.set(right);
        return true;
    };

    enum Layout {
        NUMBERS(Tree.Keys.LONG, Tree.Values.LONG),
        SUMS(Tree.Keys.LONG, Tree.Values.LONG),
        RECORDS(Tree.Keys.BYTES, Tree.Values.BYTES),
        /** Narrow nodes, and so many levels. */
        LONG_KEYS(Tree.Keys.BYTES, Tree.Values.LONG),
        BLOBS(Tree.Keys.LONG, Tree.Values.BYTES);

        final Tree.Keys keys;
        final Tree.Values values;

        Layout(Tree.Keys keys, Tree.Values values) {
            this.keys = keys;
            this.values = values;
        }

        Cell key(long id) {
            if (keys == Tree.Keys.LONG) {
                return new Cell().setWord(id);
            }
            int length = this == LONG_KEYS ? 300 : 12;
            byte[] bytes = ByteBuffer.allocate(length)
                    .putLong(length - Long.BYTES, id + Long.MIN_VALUE)
                    .array();
            return new Cell().setBytes(bytes, 0, length);
        }

        Cell value(long seed) {
            if (values == Tree.Values.LONG) {
                return new Cell().setWord(seed);
            }
            int length = Math.floorMod(seed, this == BLOBS ? 30 : 150);
            byte[] bytes = new byte[this == BLOBS && length > 10 ? 50 * length : length];
            Arrays.fill(bytes, (byte) (seed >> 3));
            return new Cell().setBytes(bytes, 0, bytes.length);
        }
    }

    private record Version(long root, TreeMap<Long, Long> model) {}

    private final Heap heap = new Heap(1 << 30);
    private final Allocator allocator = heap.borrow();
    private final Editor editor = new Editor(heap, allocator);
    private final Random random = new Random(13);
    private final List<Version> held = new ArrayList<>();
    private TreeMap<Long, Long> model = new TreeMap<>();
    private Layout layout;
    private Tree tree;
    private long root;

    @AfterEach
    void nothingIsLeft() {
        editor.finish();
        held.forEach(version -> allocator.release(version.root));
        allocator.release(root);
        allocator.close();
        heap.verify();
        heap.close();
    }

    @ParameterizedTest
    @EnumSource
    void runsOfKeysInEveryDirectionMatchTheModel(Layout any) {
        use(any);
        for (int round = 0; round < 60; round++) {
            transaction(() -> {
                for (int runs = 1 + random.nextInt(3); runs > 0; runs--) {
                    IntToLongFunction ids = someRun();
                    boolean removes = random.nextInt(3) == 0;
                    for (int i = 0, length = 1 << random.nextInt(10); i < length; i++) {
                        change(ids.applyAsLong(i), removes);
                    }
                    if (random.nextInt(4) == 0) {
                        editor.settle();
                        hold();
                    }
                }
            });
        }
        assertThat(tree.height(root)).isGreaterThan(any == Layout.LONG_KEYS ? 2 : 0);
        while (!model.isEmpty()) {
            transaction(() -> {
                boolean oldEnd = random.nextBoolean();
                for (int i = 0; i < 700 && !model.isEmpty(); i++) {
                    change(oldEnd ? model.firstKey() : model.lastKey(), true);
                }
            });
        }
        assertThat(root).isEqualTo(Ref.NULL);
    }

    @ParameterizedTest
    @EnumSource
    void aFailedAllocationLeavesTheTreeAsItWas(Layout any) {
        use(any);
        int[] failures = {0};
        for (int round = 0; round < 12; round++) {
            boolean removes = round >= 7;
            transaction(() -> {
                for (int i = 0; i < 120; i++) {
                    long id = removes ? model.firstKey() : random.nextInt(1 << 20);
                    for (int nth = 1; fails(nth, () -> change(id, removes)); nth++) {
                        failures[0]++;
                        assertEquals(model.size(), tree.size(root));
                    }
                }
            });
        }
        assertThat(failures[0]).isGreaterThan(100);
    }

    @ParameterizedTest
    @EnumSource
    void thinAndThickBatchesMatchTheModel(Layout any) {
        use(any);
        transaction(() -> putAll(null, ids(5000, 20_000)));
        for (int round = 0; round < 24; round++) {
            transaction(() -> {
                for (int batches = 1 + random.nextInt(3); batches > 0; batches--) {
                    long[] ids = ids(1 << random.nextInt(11), random.nextBoolean() ? 20_000 : 500);
                    if (random.nextBoolean()) {
                        putAll(null, ids);
                    } else {
                        removeAll(null, ids);
                    }
                    change(random.nextInt(20_000), false);
                }
            });
        }
    }

    @Test
    void aLargeThinBatchIsEditedInParts() {
        use(Layout.SUMS);
        ForkJoinPool pool = new ForkJoinPool(5);
        try {
            transaction(() -> {
                putAll(pool, LongStream.range(0, 70_000).map(i -> 2 * i).toArray());
                long[] ids = ids(3 * ParallelBuild.MIN_ENTRIES, 140_000);
                // One key fills more than a part.
                Arrays.fill(ids, 0, ParallelBuild.MIN_ENTRIES + 500, 70_001);
                putAll(pool, ids);
                removeAll(pool, ids(2 * ParallelBuild.MIN_ENTRIES, 140_000));
            });
            for (int nth = 1; nth < 2000; nth *= 5) {
                editor.begin(allocator, true);
                Cells keys = Cells.ofWords(ids(2 * ParallelBuild.MIN_ENTRIES, 140_000));
                assertTrue(
                        fails(nth, () -> new BulkEdit(tree, editor, pool).putAll(heap.retain(root), keys, keys, MIX)));
                verify();
            }
        } finally {
            pool.shutdown();
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 40, 300, 3000})
    void aUnionCombinesInOrderWhicheverSideIsSmall(int size) {
        use(Layout.SUMS);
        putAll(null, ids(size, 6000));
        Version small = new Version(root, model);
        root = Ref.NULL;
        model = new TreeMap<>();
        putAll(null, ids(6000, 6000));
        Version large = new Version(root, model);
        for (Version[] sides : new Version[][] {{small, large}, {large, small}, {small, small}}) {
            editor.begin(allocator, true);
            long union =
                    new BulkEdit(tree, editor, null).merge(heap.retain(sides[0].root), sides[1].root, Merge.union(MIX));
            TreeMap<Long, Long> expected = new TreeMap<>(sides[0].model);
            sides[1].model.forEach((id, seed) -> expected.merge(id, seed, (left, right) -> 31 * left + right));
            assertHolds(new Version(union, expected));
            allocator.release(union);
            editor.finish();
        }
        held.add(small);
        verify();
    }

    @ParameterizedTest
    @ValueSource(longs = {1, -1, 1001, -1001})
    void aSeriesOfKeysMostlyChangesItsLeafInPlaceAndLeavesItTwoThirdsFull(long step) {
        use(Layout.NUMBERS);
        int entries = 4000;
        editor.begin(allocator, true);
        LongStream.range(0, entries).forEach(i -> put(i * step, i));
        verify();
        long allocated = heap.usage().sum(HeapUsage.SizeClass::allocated);
        assertThat(allocated).isLessThan(entries / 4);
        assertThat(allocated - heap.usage().sum(HeapUsage.SizeClass::freed)).isLessThan(entries / 40);
    }

    @ParameterizedTest
    @ValueSource(longs = {1001, -1001})
    void seriesThatStartInOneLeafFillTheirLeavesAsWellAsOneDoes(long step) {
        use(Layout.NUMBERS);
        int entries = 16 * 1000;
        transaction(() -> LongStream.range(0, entries).forEach(i -> put((i % 16 << 40) + i / 16 * step, i)));
        assertThat(heap.usage().sum(HeapUsage.SizeClass::allocated)
                        - heap.usage().sum(HeapUsage.SizeClass::freed))
                .isLessThan(entries / 39);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 24, 56})
    void appendsCanBeInterruptedByAnything(int narrowing) {
        use(Layout.NUMBERS);
        long[] next = {Long.MAX_VALUE - 100_000};
        for (int round = 0; round < 30; round++) {
            transaction(() -> {
                for (int i = random.nextInt(300); i > 0; i--) {
                    next[0] += 1 + random.nextInt(4);
                    put(next[0], random.nextLong() >> narrowing);
                    switch (random.nextInt(60)) {
                        case 0 -> put(next[0] - random.nextInt(6), random.nextLong() >> narrowing);
                        case 1 -> change(next[0] + 2 - random.nextInt(9), true);
                        case 2 -> removeAll(null, new long[] {-1, -2});
                        case 3 ->
                            allocator.release(editor.put(tree, Ref.NULL, layout.key(next[0] + 1), layout.value(1)));
                        case 4 -> {
                            editor.settle();
                            hold();
                        }
                        default -> assertEquals(model.size(), tree.size(root));
                    }
                }
            });
        }
    }

    @ParameterizedTest
    @CsvSource({"1, 1001", "1, -1001", "5, 3", "5, -1001", "20, 1001", "70, 1001"})
    void queuesThatTakeTurnsMatchTheModelThroughFailuresAndStrayEdits(int queues, long step) {
        use(Layout.NUMBERS);
        IntToLongFunction ids = i -> ((long) (i % queues) << 40) + i / queues * step;
        int[] ends = {0, 0};
        for (int round = 0; round < 12; round++) {
            int removals = round < 4 ? 0 : round < 8 ? 1 : 3;
            transaction(() -> {
                for (int i = 0; i < 3000; i++) {
                    boolean removes = random.nextInt(4) < removals;
                    long id = ids.applyAsLong(ends[removes ? 0 : 1]++);
                    for (int nth = 1; fails(nth, () -> change(id, removes)); nth++) {
                        assertEquals(model.size(), tree.size(root));
                    }
                    if (random.nextInt(20) == 0) {
                        change(id + random.nextInt(-30, 30) * step + random.nextInt(2), random.nextBoolean());
                    }
                }
            });
        }
        assertThat(tree.height(root)).isGreaterThan(1);
    }

    @Test
    void aSeriesLeavesSpareRoomOnlyAtTheEndOfItsTree() {
        use(Layout.NUMBERS);
        transaction(() -> LongStream.range(0, 20_000).forEach(i -> put(i % 4 << 40 | i, random.nextLong())));
        TreeCursor cursor = new TreeCursor(tree).on(tree, root);
        for (boolean more = cursor.first(); more; ) {
            long leaf = cursor.nodes[0];
            more = cursor.nextLeaf(true);
            int values = Node.values(heap.buffer(leaf), Ref.offset(leaf));
            int end = values + PackedLongs.bytes(PackedLongs.form(heap.buffer(leaf), values), tree.count(leaf));
            assertTrue(!more || Tuple.belongsIn(leaf, end - Ref.offset(leaf), 0));
        }
    }

    @Test
    void aTreeThatBecomesAValueOfAnotherIsNotChangedInPlace() {
        use(Layout.NUMBERS);
        Tree outer = new Tree(heap, Tree.Keys.LONG, Tree.Values.TREE, null);
        editor.begin(allocator, true);
        long holder = editor.put(outer, Ref.NULL, layout.key(1), new Cell());
        LongStream.range(0, 200).forEach(id -> put(id, id));
        Version inner = new Version(root, new TreeMap<>(model));
        holder = editor.put(outer, holder, layout.key(1), new Cell().setWord(root));
        put(200, 200);
        assertHolds(inner);
        editor.finish();
        allocator.release(holder);
    }

    @Test
    void aCopiedLeafBorrowsItsLargeValuesAndInheritsThem() {
        use(Layout.BLOBS);
        transaction(() -> LongStream.range(0, 40).forEach(id -> put(id, 20)));
        long untouched = Node.ref(heap.buffer(root), Ref.offset(root), 30);
        editor.begin(allocator, true);
        long base = heap.retain(root);
        long before = heap.references(untouched);
        put(-1, 21);
        change(3, true);
        put(20, 22);
        assertThat(heap.references(untouched)).isEqualTo(before);
        allocator.release(base);
        verify();
    }

    @Test
    void aLeafThatLosesItsLastLargeValueKeepsNoReferences() {
        use(Layout.BLOBS);
        transaction(() -> {
            LongStream.range(0, 40).forEach(id -> put(id, id == 7 ? 20 : 1));
            put(7, 1);
        });
        assertThat(Tuple.refsCount(heap.buffer(root), Ref.offset(root))).isZero();
    }

    private void use(Layout chosen) {
        layout = chosen;
        tree = new Tree(heap, chosen.keys, chosen.values, chosen == Layout.SUMS ? new Monoid(0, Long::sum) : null);
    }

    /** The version that it began at goes before the end, unless a reader keeps it. */
    private void transaction(Runnable edits) {
        editor.begin(allocator, random.nextInt(5) > 0);
        Version base = new Version(heap.retain(root), new TreeMap<>(model));
        edits.run();
        assertHolds(base);
        if (random.nextInt(3) == 0) {
            held.add(base);
        } else {
            allocator.release(base.root);
        }
        while (held.size() > 2) {
            Version old = held.remove(random.nextInt(held.size()));
            assertHolds(old);
            allocator.release(old.root);
        }
        verify();
    }

    private void hold() {
        held.add(new Version(heap.retain(root), new TreeMap<>(model)));
    }

    private void verify() {
        editor.finish();
        assertHolds(new Version(root, model));
        new TreeAudit().verify(tree, root, nested -> {});
        allocator.close();
        heap.verify(LongStream.concat(LongStream.of(root), held.stream().mapToLong(Version::root))
                .toArray());
        assertTrue(allocator.tryBorrow());
    }

    /** Rising or falling, from either end or from within, as one series or as several in turn. */
    private IntToLongFunction someRun() {
        long first = model.isEmpty() ? 0 : model.firstKey();
        long last = model.isEmpty() ? 0 : model.lastKey();
        long start = new long[] {first, last, random.nextLong(first, last + 1)}[random.nextInt(3)];
        long step = (random.nextBoolean() ? 1 : -1) * new long[] {1, 1, 3, 1000}[random.nextInt(4)];
        int series = random.nextInt(4) == 0 ? 3 : 1;
        return i -> start + i / series * step + i % series * 5000L;
    }

    private long[] ids(int count, int bound) {
        return random.longs(count, 0, bound).toArray();
    }

    private void change(long id, boolean removes) {
        if (removes) {
            root = editor.remove(tree, root, layout.key(id));
            assertEquals(model.remove(id) != null, editor.found());
        } else {
            put(id, random.nextInt(50) == 0 ? random.nextLong() : id + random.nextInt(40));
        }
    }

    private void put(long id, long seed) {
        root = editor.put(tree, root, layout.key(id), layout.value(seed));
        assertEquals(model.put(id, seed) != null, editor.found());
    }

    private void putAll(ForkJoinPool pool, long[] ids) {
        Cells keys = new Cells();
        Cells values = new Cells();
        for (long id : ids) {
            long seed = random.nextInt(10_000);
            keys.add(layout.key(id));
            values.add(layout.value(seed));
            model.put(id, seed);
        }
        root = new BulkEdit(tree, editor, pool).putAll(root, keys, values, LATER);
    }

    private void removeAll(ForkJoinPool pool, long[] ids) {
        Cells keys = new Cells();
        for (long id : ids) {
            keys.add(layout.key(id));
            model.remove(id);
        }
        root = new BulkEdit(tree, editor, pool).removeAll(root, keys);
    }

    private boolean fails(int allocation, Runnable edit) {
        heap.failAllocation(allocation);
        try {
            edit.run();
            return false;
        } catch (OutOfSpaceException expected) {
            return true;
        } finally {
            heap.failAllocation(0);
        }
    }

    private void assertHolds(Version version) {
        TreeCursor cursor = new TreeCursor(tree).on(tree, version.root);
        Cell cell = new Cell();
        boolean more = cursor.first();
        for (Map.Entry<Long, Long> entry : version.model.entrySet()) {
            assertTrue(more);
            assertEquals(0, Tree.compare(layout.key(entry.getKey()), cursor.key(cell)));
            assertEquals(0, Tree.compare(layout.value(entry.getValue()), tree.load(cursor.value(cell))));
            more = cursor.next();
        }
        assertFalse(more);
    }
}
