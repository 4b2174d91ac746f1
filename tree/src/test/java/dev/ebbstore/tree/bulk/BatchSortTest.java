package dev.ebbstore.tree.bulk;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ebbstore.alloc.Heap;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.node.Cell;
import dev.ebbstore.tree.node.Cells;
import dev.ebbstore.tree.node.LongKeys;
import java.nio.ByteBuffer;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.concurrent.ForkJoinPool;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class BatchSortTest {
    private final Random random = new Random(5);
    private final BatchSort sort = new BatchSort();

    @ParameterizedTest
    @EnumSource
    void keysOfAnySpreadAreSortedAndEqualOnesKeepTheirOrder(Tree.Keys kind) {
        List<LongSupplier> spreads = List.of(
                random::nextLong,
                () -> 7,
                () -> random.nextInt(-20, 20),
                () -> random.nextLong() >> random.nextInt(Long.SIZE),
                () -> random.nextBoolean() ? Long.MIN_VALUE : Long.MAX_VALUE - random.nextInt(3));
        try (Heap heap = new Heap(Heap.MIN_BYTES)) {
            Tree tree = new Tree(heap, kind, Tree.Values.LONG, null);
            for (int count :
                    new int[] {0, 1, 2, 9, 100, 2 * ParallelBuild.MIN_ENTRIES + 1, 4 * ParallelBuild.MIN_ENTRIES, 3}) {
                for (LongSupplier spread : spreads) {
                    assertSorts(tree, LongStream.generate(spread).limit(count).toArray());
                }
            }
        }
    }

    private void assertSorts(Tree tree, long[] ids) {
        Cells keys = new Cells();
        for (long id : ids) {
            keys.add(tree.keys == LongKeys.COLUMN ? new Cell().setWord(id) : bytesOf(id));
        }
        List<Integer> expected = IntStream.range(0, ids.length)
                .boxed()
                .sorted(Comparator.comparingLong(index -> ids[index]))
                .toList();
        try (BatchSort sorted = sort.sort(tree, keys, ForkJoinPool.commonPool())) {
            assertThat(IntStream.range(0, ids.length).mapToObj(sorted::index).toList())
                    .isEqualTo(expected);
        }
    }

    /** In the numbers' order, and with their low bits beyond the first word. */
    private static Cell bytesOf(long id) {
        byte[] bytes = ByteBuffer.allocate(16)
                .putLong((id + Long.MIN_VALUE) & -4)
                .putLong(id & 3)
                .array();
        return new Cell().setBytes(bytes, 0, bytes.length);
    }
}
