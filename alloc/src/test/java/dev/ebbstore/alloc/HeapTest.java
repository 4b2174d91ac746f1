package dev.ebbstore.alloc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.ebbstore.alloc.slab.Chunk;
import dev.ebbstore.alloc.slab.ChunkTable;
import dev.ebbstore.alloc.slab.SizeClasses;
import dev.ebbstore.alloc.slab.Slab;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class HeapTest {
    private static final long LIMIT = 24 << 20;

    private final Heap heap = new Heap(LIMIT);

    @AfterEach
    void nothingIsLeft() {
        try (heap) {
            heap.verify();
            HeapUsage usage = heap.usage();
            assertThat(usage.liveBytes()).isZero();
            assertThat(usage.freeBytes() + usage.overheadBytes()).isEqualTo(usage.reservedBytes());
        }
        assertThat(heap.reservedBytes()).isZero();
    }

    /** Consumes the children. */
    private long tuple(Allocator allocator, int bytes, long... children) {
        long ref = allocator.allocate(bytes, children.length, Tuple.MIN_REFS_OFFSET);
        for (int i = 0; i < children.length; i++) {
            Tuple.setRef(heap.buffer(ref), Ref.offset(ref), i, children[i]);
        }
        return ref;
    }

    @Test
    void slotsOfAnySizeAllReturnToTheirSlabsAndLeaveTheirNeighboursAlone() {
        for (int bytes : new int[] {64, 128, 896, Tuple.MAX_BYTES}) {
            try (Allocator allocator = heap.borrow()) {
                List<Long> refs = fill(allocator, bytes);
                for (int half = 0; half < 2; half++) {
                    for (int i = half; i < refs.size(); i += 2) {
                        long ref = refs.get(i);
                        assertThat(Tuple.refsCount(heap.buffer(ref), Ref.offset(ref)))
                                .isZero();
                        allocator.release(ref);
                    }
                }
            }
            heap.trim();
            assertThat(heap.reservedBytes()).isEqualTo(Chunk.FIRST_BYTES);
        }
    }

    private List<Long> fill(Allocator allocator, int bytes) {
        List<Long> refs = new ArrayList<>();
        assertThatThrownBy(() -> {
                    while (true) {
                        refs.add(tuple(allocator, bytes));
                    }
                })
                .isInstanceOf(OutOfSpaceException.class);
        return refs;
    }

    @Test
    void anEmptyHeapIsSmallWhateverItsLimit() {
        try (Heap largest = new Heap(Heap.MAX_BYTES)) {
            assertThat(largest.reservedBytes()).isEqualTo(256 << 10);
            assertThat((long) ChunkTable.ENTRIES * Chunk.MAX_BYTES).isGreaterThan(Heap.MAX_BYTES);
        }
    }

    @Test
    void referencesAndSlabIdsReachTheEndOfTheLargestHeap() {
        int chunk = ChunkTable.ENTRIES - 1;
        long ref = Ref.of(chunk, Chunk.MAX_BYTES - 4, Chunk.MAX_BYTES - 64, SizeClasses.COUNT - 1);
        assertThat(List.of(Ref.chunk(ref), Ref.countOffset(ref), Ref.offset(ref), Ref.slotBytes(ref)))
                .containsExactly(chunk, Chunk.MAX_BYTES - 4, Chunk.MAX_BYTES - 64, Tuple.MAX_BYTES);
        assertThat(Slab.chunkOf(Slab.id(chunk, Chunk.MAX_BYTES / Slab.BYTES - 1)))
                .isEqualTo(chunk);
    }

    @Test
    void everySizeGetsTheSmallestSlotThatFits() {
        for (int bytes = 1; bytes <= Tuple.MAX_BYTES; bytes++) {
            int sizeClass = SizeClasses.of(bytes, false);
            assertThat(bytes)
                    .isBetween(
                            sizeClass == 0 ? 1 : SizeClasses.slotBytes(sizeClass - 1) + 1,
                            SizeClasses.slotBytes(sizeClass));
        }
    }

    @Test
    void branchSizedTuplesWithReferencesGetSlabsOfTheirOwnButCountWithTheirSize() {
        try (Allocator allocator = heap.borrow()) {
            long plain = tuple(allocator, 640);
            long branch = tuple(allocator, 600, plain);
            assertThat(Slab.idOf(heap.chunks, branch)).isNotEqualTo(Slab.idOf(heap.chunks, plain));
            assertThat(heap.usage().classes())
                    .filteredOn(sizeClass -> sizeClass.slotBytes() == 640)
                    .extracting(HeapUsage.SizeClass::usedSlots)
                    .containsExactly(2L);
            allocator.release(branch);
        }
        for (int bytes = 1; bytes <= Tuple.MAX_BYTES; bytes++) {
            int plainBytes = SizeClasses.slotBytes(SizeClasses.of(bytes, false));
            assertThat(SizeClasses.slotBytes(SizeClasses.of(bytes, true)))
                    .isBetween(plainBytes, plainBytes + SizeClasses.LINE);
        }
    }

    @Test
    void collectsAChainFarDeeperThanTheStack() {
        try (Allocator allocator = heap.borrow()) {
            long head = Ref.NULL;
            for (int i = 0; i < 300_000; i++) {
                head = tuple(allocator, 24, head);
            }
            assertThat(heap.usage().liveBytes()).isEqualTo(300_000 * 64);
            allocator.release(head);
        }
    }

    @Test
    void aSharedTupleLivesUntilItsLastParentGoes() {
        try (Allocator allocator = heap.borrow()) {
            long shared = tuple(allocator, 1000);
            long first = tuple(allocator, 64, shared);
            long second = tuple(allocator, 64, heap.retain(shared), Ref.NULL);
            allocator.release(first);
            assertThat(heap.usage().liveBytes()).isEqualTo(1024 + 64);
            assertThat(heap.isShared(shared)).isFalse();
            allocator.freeShallow(second);
            assertThat(heap.usage().liveBytes()).isEqualTo(1024);
            allocator.release(shared);
        }
    }

    @Test
    void emptySlabsServeAnyClassAndTheLimitHolds() {
        for (int bytes : new int[] {64, 16_384, 704, 192}) {
            try (Allocator allocator = heap.borrow()) {
                List<Long> refs = fill(allocator, bytes);
                assertThat(heap.reservedBytes()).isEqualTo(LIMIT);
                assertThat(heap.usage().liveBytes()).isGreaterThan(LIMIT * 88 / 100);
                refs.forEach(allocator::release);
            }
        }
        assertThat(heap.trim()).isEqualTo(LIMIT - Chunk.FIRST_BYTES);
    }

    @Test
    void onlyRemovalsMayUseTheReserve() {
        try (Allocator allocator = heap.borrow()) {
            List<Long> refs = fill(allocator, Tuple.MAX_BYTES);
            allocator.useReserve(true);
            allocator.release(tuple(allocator, 64));
            allocator.useReserve(false);
            assertThat(fill(allocator, 64)).isEmpty();
            refs.forEach(allocator::release);
        }
    }

    @Test
    void debugModePoisonsAndCatchesMisuse() {
        try (Allocator allocator = heap.borrow()) {
            long ref = tuple(allocator, 128);
            allocator.release(ref);
            assertThat(heap.buffer(ref).getLong(Ref.offset(ref) + 120)).isEqualTo(0xDEDE_DEDE_DEDE_DEDEL);
            assertThatIllegalStateException()
                    .isThrownBy(() -> allocator.release(ref))
                    .withMessageContaining("Double free");
        }
    }

    @Test
    void verifyFindsALeakAndAWrongCount() {
        long ref;
        try (Allocator allocator = heap.borrow()) {
            ref = tuple(allocator, 128);
        }
        assertThatIllegalStateException().isThrownBy(heap::verify).withMessageContaining("count of 1 and 0 references");
        assertThatIllegalStateException().isThrownBy(() -> heap.verify(ref, ref));
        try (Allocator allocator = heap.borrow()) {
            allocator.release(ref);
        }
    }

    @Test
    void releaseNeedsNoLock() {
        List<Long> refs;
        try (Allocator allocator = heap.borrow()) {
            refs = fill(allocator, 4096);
        }
        heap.supply.lock.lock();
        try {
            assertThat(CompletableFuture.runAsync(() -> {
                        try (Allocator allocator = heap.borrow()) {
                            refs.forEach(allocator::release);
                        }
                    }))
                    .succeedsWithin(Duration.ofMinutes(1));
        } finally {
            heap.supply.lock.unlock();
        }
    }

    @Test
    void countersAreExactAfterThreadsFreeEachOthersTuples() {
        AtomicLongArray exchange = new AtomicLongArray(64);
        long shared;
        try (Allocator allocator = heap.borrow()) {
            shared = tuple(allocator, 64);
        }
        IntStream.range(0, 4)
                .mapToObj(seed -> CompletableFuture.runAsync(
                        () -> churn(new Random(seed), exchange, shared), task -> new Thread(task).start()))
                .toList()
                .forEach(CompletableFuture::join);
        long[] roots = IntStream.rangeClosed(0, 64)
                .mapToLong(i -> i < 64 ? exchange.get(i) : shared)
                .toArray();
        heap.verify(roots);
        assertThat(heap.usage().sum(HeapUsage.SizeClass::allocated)).isEqualTo(4 * 200_000 + 1);
        try (Allocator allocator = heap.borrow()) {
            for (long root : roots) {
                allocator.release(root);
            }
        }
    }

    private void churn(Random random, AtomicLongArray exchange, long shared) {
        for (int round = 0; round < 2000; round++) {
            try (Allocator allocator = heap.borrow()) {
                for (int i = 0; i < 100; i++) {
                    long made = tuple(allocator, 24 + random.nextInt(600), heap.retain(shared));
                    allocator.release(exchange.getAndSet(random.nextInt(64), made));
                }
            }
        }
    }
}
