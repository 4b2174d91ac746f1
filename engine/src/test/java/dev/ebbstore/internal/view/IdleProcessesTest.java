package dev.ebbstore.internal.view;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ebbstore.Internals;
import dev.ebbstore.LongMap;
import dev.ebbstore.Reclamation;
import dev.ebbstore.Snapshot;
import dev.ebbstore.Store;
import dev.ebbstore.Transaction;
import dev.ebbstore.ViewTracking;
import dev.ebbstore.WriterMode;
import dev.ebbstore.alloc.Allocator;
import dev.ebbstore.alloc.Heap;
import dev.ebbstore.internal.access.Access;
import dev.ebbstore.internal.access.Outcomes;
import dev.ebbstore.internal.access.Workspace;
import dev.ebbstore.internal.catalog.Catalog;
import dev.ebbstore.internal.diagnostics.Leaks;
import dev.ebbstore.internal.version.ProcessTable;
import dev.ebbstore.internal.version.Versions;
import dev.ebbstore.testing.Stores;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a burst of views leaves behind. */
class IdleProcessesTest {
    @RegisterExtension
    final Stores stores = new Stores();

    @Test
    void aScanVisitsOnlyTheProcessesInUse() {
        try (Heap heap = new Heap(Heap.MIN_BYTES)) {
            Versions versions = new Versions(heap, Reclamation.PSWF, 5000 + ProcessTable.SPARE);
            ProcessTable<ViewProcess> table = new ProcessTable<>(versions, 5000);
            Workspace workspace = new Workspace(new Catalog("store", heap), versions, new Outcomes(), null, null);
            Writers writers = new SingleWriter(
                    workspace, false, null, table, null, new Leaks(ViewTracking.OFF, null, table, null));

            List<ViewProcess> burst = IntStream.range(0, 5000)
                    .mapToObj(i ->
                            table.attach(number -> new ViewProcess(number, workspace, table, writers, null, false)))
                    .toList();
            burst.subList(1, 4999).forEach(ViewProcess::detach);
            assertThat(table.inUse()).containsExactly(burst.get(0), burst.get(4999));
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {30_000, 900_000})
    void scratchSpaceGoesWithTheBurst(int valueBytes) {
        Store store = stores.open(builder -> builder.maxOpenViews(2000));
        List<Snapshot> burst =
                Stream.generate(store::snapshot).limit(50_000_000 / valueBytes).toList();
        List<WeakReference<byte[]>> arrays = new ArrayList<>();
        for (Snapshot snapshot : burst) {
            try (Access access = Internals.of(snapshot).enter()) {
                arrays.add(new WeakReference<>(access.scratch().value.resize(valueBytes)));
            }
        }
        burst.forEach(Snapshot::close);
        System.gc();
        assertThat(arrays.stream().filter(array -> !array.refersTo(null)).count() * valueBytes)
                .isLessThan(8 << 20);
    }

    @Test
    void theAllocatorsOfABurstOfWritersAreRetiredAndStillCounted() {
        Store store = stores.open(builder -> builder.writerMode(WriterMode.CONCURRENT));
        LongMap map = store.longMap("map");
        List<Transaction> burst = Stream.generate(store::begin).limit(600).toList();
        List<WeakReference<Allocator>> allocators = new ArrayList<>();
        for (Transaction tx : burst) {
            map.put(tx, allocators.size(), 0);
            try (Access access = Internals.of(tx).enter()) {
                allocators.add(new WeakReference<>(access.changes().allocator()));
            }
        }
        burst.forEach(Transaction::commit);
        System.gc();
        assertThat(allocators.stream().filter(allocator -> !allocator.refersTo(null)))
                .hasSizeLessThan(300);
        assertThat(store.stats().entriesByMap()).containsEntry("map", 600L);
    }
}
