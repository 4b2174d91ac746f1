package dev.ebbstore.alloc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import org.junit.jupiter.api.Test;

class GrowAheadTest {
    private static final long MIB = 1 << 20;

    private final Budget budget = Budget.unlimited();

    @Test
    void aBlockThatIsNotNeededGoesBack() {
        try (Heap heap = new Heap(Heap.MAX_BYTES, budget)) {
            heap.growAhead(Runnable::run);
            fill(heap, 12 * MIB);
            assertThat(budget.claimedBytes()).isGreaterThan(heap.reservedBytes());
            heap.growAhead(null);
            assertThat(budget.claimedBytes()).isEqualTo(heap.reservedBytes());
            heap.growAhead(Runnable::run);
            fill(heap, 14 * MIB);
        }
        assertThat(budget.claimedBytes()).isZero();
    }

    @Test
    void aBusyOrRefusingPoolHoldsNothingUp() {
        List<Runnable> late = new ArrayList<>();
        Executor refusing = task -> {
            throw new RejectedExecutionException();
        };
        for (Executor pool : List.of(late::add, refusing)) {
            try (Heap heap = new Heap(Heap.MAX_BYTES, budget)) {
                heap.growAhead(pool);
                fill(heap, 12 * MIB);
            }
        }
        assertThat(late).isNotEmpty();
        late.forEach(Runnable::run);
        assertThat(budget.claimedBytes()).isZero();
    }

    @Test
    void theHeapStopsWhereItWouldWithout() {
        List<Long> limits = new ArrayList<>();
        for (Executor pool : new Executor[] {null, task -> new Thread(task).start()}) {
            try (Heap heap = new Heap(20 * MIB, budget)) {
                heap.growAhead(pool);
                assertThatThrownBy(() -> fill(heap, Long.MAX_VALUE)).isInstanceOf(OutOfSpaceException.class);
                assertThat(budget.claimedBytes()).isEqualTo(heap.reservedBytes());
                limits.add(heap.liveBytes());
            }
        }
        assertThat(limits.get(1)).isEqualTo(limits.get(0));
    }

    private static void fill(Heap heap, long reservedBytes) {
        try (Allocator allocator = heap.borrow()) {
            while (heap.reservedBytes() < reservedBytes) {
                allocator.allocate(4096, 0, 0);
            }
        }
    }
}
