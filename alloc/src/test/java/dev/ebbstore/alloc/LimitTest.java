package dev.ebbstore.alloc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.ebbstore.alloc.slab.Chunk;
import dev.ebbstore.alloc.slab.ChunkTable;
import dev.ebbstore.alloc.system.ProcessMemory;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** How heaps grow, and where they stop. */
class LimitTest {
    private static final long MIB = 1 << 20;

    private final AtomicLong shared = new AtomicLong(24 * MIB);
    private final ProcessMemory process =
            new ProcessMemory(List.of(held -> new Limit(Limit.Kind.CONTAINER, shared.get(), 100 * MIB, null)));

    private static Limit fill(Heap heap) {
        try (Allocator allocator = heap.borrow()) {
            return catchThrowableOfType(OutOfSpaceException.class, () -> {
                        while (true) {
                            allocator.allocate(Tuple.MAX_BYTES, 0, Tuple.MIN_REFS_OFFSET);
                        }
                    })
                    .limit();
        }
    }

    @Test
    void aHeapGrowsByAThirtySecondAndItsTableReachesTheLargestLimit() {
        int chunks = 1;
        for (long reserved = Chunk.FIRST_BYTES; reserved < Heap.MAX_BYTES; chunks++) {
            int step = Chunk.nextBytes(reserved, Heap.MAX_BYTES, false);
            assertThat((long) step).isBetween(1L, Math.min(Chunk.MAX_BYTES, Math.max(reserved / 32, MIB * 21 / 20)));
            reserved += step;
        }
        assertThat(chunks).isLessThan(ChunkTable.ENTRIES * 51 / 100);
    }

    @Test
    void theLowerLimitBindsAndIsNamed() {
        try (Heap small = new Heap(8 * MIB, Budget.unlimited(), process);
                Heap large = new Heap(Heap.MAX_BYTES, Budget.unlimited(), process)) {
            assertThat(small.limit()).isEqualTo(Limit.ofMaxBytes(8 * MIB));
            assertThat(large.limit())
                    .isEqualTo(new Limit(Limit.Kind.CONTAINER, 24 * MIB - Chunk.FIRST_BYTES, 100 * MIB, null));
            assertThat(fill(small).kind()).isEqualTo(Limit.Kind.MAX_BYTES);
            assertThat(large.limit().bytes()).isEqualTo(16 * MIB);
            assertThat(fill(large).kind()).isEqualTo(Limit.Kind.CONTAINER);
            assertThat(large.reservedBytes()).isBetween(16 * MIB - MIB / 4, 16 * MIB);
            assertThat(catchThrowableOfType(
                                    OutOfSpaceException.class, () -> new Heap(8 * MIB, Budget.unlimited(), process))
                            .limit()
                            .kind())
                    .isEqualTo(Limit.Kind.CONTAINER);

            small.close();
            fill(large);
            assertThat(large.reservedBytes()).isBetween(24 * MIB - MIB / 4, 24 * MIB);
            shared.set(MIB);
            assertThat(large.limit().bytes()).isEqualTo(large.reservedBytes());
        }
    }

    @Test
    void heapsThatGrowTogetherStayWithinTheSharedLimitAndUseIt() {
        for (int round = 0; round < 5; round++) {
            List<Heap> heaps = Stream.generate(() -> new Heap(Heap.MAX_BYTES, Budget.unlimited(), process))
                    .limit(8)
                    .toList();
            CyclicBarrier start = new CyclicBarrier(heaps.size());
            List<CompletableFuture<Limit>> fills = new ArrayList<>();
            for (Heap heap : heaps) {
                fills.add(new CompletableFuture<Limit>()
                        .completeAsync(() -> fillAfter(start, heap), task -> new Thread(task).start()));
            }
            fills.forEach(CompletableFuture::join);
            long reserved = heaps.stream().mapToLong(Heap::reservedBytes).sum();
            heaps.forEach(Heap::close);
            assertThat(reserved).isBetween(24 * MIB - MIB / 4, 24 * MIB);
        }
    }

    private static Limit fillAfter(CyclicBarrier start, Heap heap) {
        try {
            start.await();
        } catch (Exception e) {
            throw new AssertionError(e);
        }
        return fill(heap);
    }

    @Test
    void maxBytesRisesInSmallStepsAndNeverFalls() {
        try (Heap heap = new Heap(2 * MIB, Budget.unlimited(), process)) {
            for (long limit = 2 * MIB; limit <= 12 * MIB; limit += MIB / 8) {
                heap.raiseMaxBytes(limit);
                assertThat(fill(heap)).isEqualTo(Limit.ofMaxBytes(limit));
                assertThat(heap.reservedBytes()).isEqualTo(limit);
            }
            heap.raiseMaxBytes(12 * MIB - 1);
            assertThat(heap.usage().maxBytes()).isEqualTo(12 * MIB);
        }
    }
}
