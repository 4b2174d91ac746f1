package dev.ebbstore.tree.edit;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ebbstore.alloc.Allocator;
import dev.ebbstore.alloc.Heap;
import dev.ebbstore.tree.Monoid;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.TreeAudit;
import dev.ebbstore.tree.node.Cell;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;

/** Deferred counts must end up exact, whichever versions die before, during or after the edits. */
class LoansTest {
    private static final int KEYS = 3000;

    private record Version(long root, long[] values) {}

    /** Long keys that differ late make narrow nodes, and so a tree of many levels. */
    private static Cell key(int number) {
        byte[] bytes = new byte[400];
        bytes[398] = (byte) (number >> 8);
        bytes[399] = (byte) number;
        return new Cell().setBytes(bytes, 0, bytes.length);
    }

    @Property(tries = 6, seed = "2019", shrinking = ShrinkingMode.OFF)
    void countsAreExactOnceSettled(@ForAll long seed) {
        Random random = new Random(seed);
        List<Version> held = new ArrayList<>();
        long[] values = new long[KEYS];
        long root = 0;
        try (Heap heap = new Heap(1 << 30)) {
            Tree tree = new Tree(heap, Tree.Keys.BYTES, Tree.Values.LONG, new Monoid(0, Long::sum));
            Allocator allocator = heap.borrow();
            Editor editor = new Editor(heap, allocator);
            for (int round = 0; round < 40; round++) {
                editor.begin(allocator, true);
                for (int phase = 0; phase < 3; phase++) {
                    // Unlike a checkpoint, this leaves copies that are both borrowing and shared.
                    editor.forgetPaths();
                    held.add(new Version(heap.retain(root), values.clone()));
                    for (int edits = 1 << random.nextInt(9); edits > 0; edits--) {
                        int number = random.nextInt(KEYS);
                        values[number] = random.nextInt(3) * random.nextInt(1000);
                        root = values[number] == 0
                                ? editor.remove(tree, root, key(number))
                                : editor.put(tree, root, key(number), new Cell().setWord(values[number]));
                    }
                    while (random.nextInt(3) < held.size()) {
                        Version old = held.remove(random.nextInt(held.size()));
                        assertThat(tree.aggregate(old.root))
                                .isEqualTo(Arrays.stream(old.values).sum());
                        new TreeAudit().verify(tree, old.root, nested -> {});
                        allocator.release(old.root);
                    }
                }
                editor.finish();
                allocator.close();
                heap.verify(LongStream.concat(LongStream.of(root), held.stream().mapToLong(Version::root))
                        .toArray());
                assertThat(allocator.tryBorrow()).isTrue();
            }
            assertThat(tree.height(root)).isGreaterThan(2);
        }
    }
}
