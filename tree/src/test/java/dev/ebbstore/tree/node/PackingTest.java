package dev.ebbstore.tree.node;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ebbstore.alloc.Allocator;
import dev.ebbstore.alloc.Heap;
import dev.ebbstore.alloc.Ref;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.TreeAudit;
import dev.ebbstore.tree.edit.Editor;
import dev.ebbstore.tree.read.LongLookup;
import dev.ebbstore.tree.read.LongVisit;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class PackingTest {
    private final Heap heap = new Heap(64 << 20);
    private final Allocator allocator = heap.borrow();
    private final Editor editor = new Editor(heap, allocator);
    private final Tree numbers = new Tree(heap, Tree.Keys.LONG, Tree.Values.LONG, null);
    private final Random random = new Random(1);
    private final Cell key = new Cell();
    private final Cell value = new Cell();

    @AfterEach
    void nothingIsLeft() {
        allocator.close();
        heap.verify();
        heap.close();
    }

    @Test
    void numbersThatShareLowBitsReadBackAtEveryScaleAndSoDoThoseThatBreakThePattern() {
        for (int scale = 0; scale < Long.SIZE; scale++) {
            for (long origin : new long[] {0, 5, Long.MIN_VALUE, Long.MAX_VALUE}) {
                TreeMap<Long, Long> model = new TreeMap<>();
                long root = Ref.NULL;
                for (int i = 0; i < 400; i++) {
                    long stray = i > 300 && i % 10 == 0 ? 1 : 0;
                    key.setWord(origin + ((long) random.nextInt(-300, 300) << scale) + stray);
                    value.setWord(origin + ((long) random.nextInt(200) << scale) - stray);
                    model.put(key.word(), value.word());
                    root = editor.put(numbers, root, key, value);
                }
                assertHolds(root, model);
                allocator.release(root);
            }
        }
    }

    private void assertHolds(long root, TreeMap<Long, Long> model) {
        new TreeAudit().verify(numbers, root, nested -> {});
        TreeMap<Long, Long> walked = new TreeMap<>();
        LongVisit.forEach(heap, root, Long.MIN_VALUE, Long.MAX_VALUE, walked::put);
        assertThat(walked).isEqualTo(model);
        for (long present : model.keySet()) {
            for (long sought : new long[] {present - 1, present, present + 1}) {
                assertThat(LongLookup.number(heap, root, sought, 77)).isEqualTo(model.getOrDefault(sought, 77L));
            }
        }
    }

    @Test
    void everyPositionInANodeGivesBackItsIndex() {
        for (int width = 1; width <= Long.BYTES; width++) {
            for (int index = 0; index < Weight.MAX_ENTRIES; index++) {
                assertThat(UnsignedArray.numbersIn(index * width, width)).isEqualTo(index);
            }
        }
    }

    @Test
    void branchesAboveRandomNumbersHaveKeysOfAboutThreeBytes() {
        assertThat(keyBytesPerChild(numbers, next -> next.setWord(random.nextLong())))
                .isLessThan(4);
    }

    @Test
    void branchesAboveLongStringsKeepOnlyWhatSeparatesThem() {
        byte[] bytes = new byte[200];
        Tree strings = new Tree(heap, Tree.Keys.BYTES, Tree.Values.LONG, null);
        double perChild = keyBytesPerChild(strings, next -> {
            random.nextBytes(bytes);
            next.setBytes(bytes, 0, bytes.length);
        });
        assertThat(perChild).isLessThan(16);
    }

    private double keyBytesPerChild(Tree tree, Consumer<Cell> nextKey) {
        long root = Ref.NULL;
        for (int i = 0; i < 20_000; i++) {
            nextKey.accept(key);
            root = editor.put(tree, root, key, value.setWord(i));
        }
        long lowest = root;
        while (tree.height(lowest) > 1) {
            lowest = tree.child(lowest, 1);
        }
        double perChild = (double) Node.keyBytes(heap.buffer(lowest), Ref.offset(lowest)) / tree.count(lowest);
        allocator.release(root);
        return perChild;
    }
}
