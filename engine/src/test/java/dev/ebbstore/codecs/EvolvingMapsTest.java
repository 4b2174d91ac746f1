package dev.ebbstore.codecs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.ebbstore.Codecs;
import dev.ebbstore.Diff;
import dev.ebbstore.MapInfo;
import dev.ebbstore.OrderedMap;
import dev.ebbstore.Snapshot;
import dev.ebbstore.Store;
import dev.ebbstore.StoreFullException;
import dev.ebbstore.StreamReplication;
import dev.ebbstore.WriterMode;
import dev.ebbstore.testing.Stores;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A map's shapes go wherever its entries go. */
class EvolvingMapsTest {
    private static final Old ANN = new Old("Ann");
    private static final New BOB = new New(7, "Bob");

    @RegisterExtension
    final Stores stores = new Stores();

    record Old(String name) {}

    record New(int age, String name) {}

    record Newest(int age, String name, boolean active) {}

    @Test
    void throughTheLogOfAFolder(@TempDir Path folder) {
        try (Store store = Store.builder().open(folder)) {
            store.map("map", Codecs.LONG, Codecs.record(Old.class))
                    .asConcurrentMap()
                    .put(1L, ANN);
        }
        try (Store store = Store.builder().open(folder)) {
            open(store, "map", New.class).asConcurrentMap().put(2L, BOB);
        }
        Store store = stores.watch(Store.builder().open(folder));
        assertThat(open(store, "map", Old.class).asConcurrentMap().values()).containsExactly(ANN, new Old("Bob"));
    }

    @Test
    void aReadOnlyStoreReadsWithAnyClassThatFits(@TempDir Path folder) {
        record Retyped(long name) {}
        Store writer = stores.watch(Store.builder().open(folder));
        writer.map("fixed", Codecs.LONG, Codecs.record(Old.class))
                .asConcurrentMap()
                .put(1L, ANN);
        open(writer, "map", Old.class).asConcurrentMap().put(1L, ANN);
        Store reader = stores.watch(Store.builder().openReadOnly(folder));
        Map<Long, Newest> map = open(reader, "map", Newest.class).asConcurrentMap();
        assertThat(open(reader, "fixed", New.class).asConcurrentMap().values()).containsExactly(new New(0, "Ann"));
        assertThatIllegalArgumentException().isThrownBy(() -> open(reader, "map", Retyped.class));

        open(writer, "map", New.class).asConcurrentMap().put(2L, BOB);
        reader.catchUp();
        assertThat(map.values()).containsExactly(new Newest(0, "Ann", false), new Newest(7, "Bob", false));

        writer.convertMap(
                "map",
                Codecs.LONG,
                Codecs.evolving(New.class),
                Codecs.LONG,
                Codecs.evolving(Retyped.class),
                (key, old) -> Map.entry(key, new Retyped(key)));
        reader.catchUp();
        assertThatThrownBy(() -> map.get(1L)).hasMessageContaining("\"map\"");
        assertThat(open(reader, "map", Retyped.class).asConcurrentMap().get(2L)).isEqualTo(new Retyped(2));
    }

    @Test
    void throughCopiesRenamesAndMerges() {
        Store store = stores.open();
        open(store, "a", New.class).asConcurrentMap().put(2L, BOB);
        OrderedMap<Long, Old> a = open(store, "a", Old.class);
        OrderedMap<Long, Old> united = open(store, "united", Old.class);
        OrderedMap<Long, Old> joined = open(store, "joined", Old.class);
        store.write(tx -> {
            tx.renameMap("a", "b");
            OrderedMap<Long, Old> copy = a.copy(tx, "copy");
            assertThat(copy.get(tx, 2L)).isEqualTo(new Old("Bob"));
            united.union(tx, a, (left, right) -> left);
            joined.join(tx, copy.split(tx, 0L, "high"));
            assertThat(joined.get(tx, 2L)).isEqualTo(new Old("Bob"));
        });
        Store restored = stores.open();
        send(store, null, restored, StreamReplication.NO_VERSION);
        for (String name : List.of("b", "united", "joined")) {
            assertThat(open(restored, name, Newest.class).asConcurrentMap())
                    .isEqualTo(Map.of(2L, new Newest(7, "Bob", false)));
        }
    }

    @Test
    void mapsWhoseShapesDisagreeAreNotMerged() {
        record Other(long name) {}
        record Nothing() {}
        Store store = stores.open();
        open(store, "a", Old.class).asConcurrentMap().put(1L, ANN);
        open(store, "b", Other.class).asConcurrentMap().put(2L, new Other(1));
        OrderedMap<Long, Nothing> a = open(store, "a", Nothing.class);
        OrderedMap<Long, Nothing> b = open(store, "b", Nothing.class);
        assertThatIllegalArgumentException()
                .isThrownBy(() -> store.write(tx -> a.union(tx, b, (left, right) -> left)))
                .withMessageContaining("value.name was long");
    }

    @Test
    void shapesAreNotListedAndGoWithTheirMap() {
        Store store = stores.open();
        open(store, "map", Old.class);
        open(store, "map", New.class);
        assertThat(store.read(Snapshot::maps))
                .map(MapInfo::valueCodec)
                .containsExactly("evolving(record(name:string),record(age:int,name:string))");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> store.write(tx -> tx.dropMap("(shapes of evolving maps)")));
        store.write(tx -> tx.dropMap("map"));
        assertThat(store.stats().entriesByMap()).isEmpty();
    }

    @Test
    void aNewShapeChangesNoEntryAndAnOpenHandleReadsIt() {
        Store store = stores.open();
        OrderedMap<Long, Old> old = open(store, "map", Old.class);
        old.asConcurrentMap().put(1L, ANN);
        try (Snapshot before = store.snapshot()) {
            OrderedMap<Long, New> wider = open(store, "map", New.class);
            wider.asConcurrentMap().put(2L, BOB);
            assertThat(wider.get(before, 1L)).isEqualTo(new New(0, "Ann"));
            try (Snapshot after = store.snapshot()) {
                Diff<Long, Old> diff = old.diff(before, after);
                assertThat(diff.next()).isTrue();
                assertThat(diff.after()).isEqualTo(new Old("Bob"));
                assertThat(diff.next()).isFalse();
            }
        }
    }

    @Test
    void aFollowerMayRunAnOlderOrANewerReleaseAndTakeOver() {
        Store leader = stores.open();
        Store follower = stores.open();
        open(leader, "map", Old.class).asConcurrentMap().put(1L, ANN);
        Map<Long, Old> older;
        Map<Long, Newest> newer;
        try (Snapshot sent = leader.snapshot()) {
            long version = send(leader, null, follower, StreamReplication.NO_VERSION);
            older = open(follower, "map", Old.class).asConcurrentMap();
            newer = open(follower, "map", Newest.class).asConcurrentMap();
            open(leader, "map", New.class).asConcurrentMap().put(2L, BOB);
            send(leader, sent, follower, version);
        }
        assertThat(older.values()).containsExactly(ANN, new Old("Bob"));
        newer.put(3L, new Newest(1, "Cy", true));
        Store next = stores.open();
        send(follower, null, next, StreamReplication.NO_VERSION);
        assertThat(open(next, "map", New.class).asConcurrentMap().values())
                .containsExactly(new New(0, "Ann"), BOB, new New(1, "Cy"));
    }

    @Test
    void anEarlierReleaseStartsOnAFullStore() {
        Store store = stores.open(builder -> builder.maxBytes(4 << 20));
        open(store, "map", Old.class).asConcurrentMap().put(1L, ANN);
        Map<Long, New> wider = open(store, "map", New.class).asConcurrentMap();
        assertThatThrownBy(() ->
                        Stream.iterate(2L, key -> key + 1).forEach(key -> wider.put(key, new New(1, "x".repeat(2000)))))
                .isInstanceOf(StoreFullException.class);
        assertThat(open(store, "map", Old.class).asConcurrentMap().get(1L)).isEqualTo(ANN);
    }

    @ParameterizedTest
    @EnumSource(WriterMode.class)
    void threadsThatAddShapesAtOnceLoseNone(WriterMode mode) {
        Store store = stores.open(builder -> builder.writerMode(mode));
        for (int round = 0; round < 30; round++) {
            String name = "map " + round;
            CompletableFuture.allOf(
                            putAsync(store, name, 1, ANN),
                            putAsync(store, name, 2, BOB),
                            putAsync(store, name, 3, new Newest(1, "Cy", true)))
                    .join();
        }
        Store copy = stores.open();
        send(store, null, copy, StreamReplication.NO_VERSION);
        for (MapInfo map : copy.read(Snapshot::maps)) {
            assertThat(open(copy, map.name(), Old.class).asConcurrentMap().values())
                    .map(Old::name)
                    .containsExactly("Ann", "Bob", "Cy");
        }
    }

    @SuppressWarnings("unchecked")
    private static <R> CompletableFuture<Void> putAsync(Store store, String name, long key, R value) {
        return CompletableFuture.runAsync(
                () -> open(store, name, (Class<R>) value.getClass())
                        .asConcurrentMap()
                        .put(key, value),
                task -> new Thread(task).start());
    }

    private static <R> OrderedMap<Long, R> open(Store store, String name, Class<R> type) {
        return store.map(name, Codecs.LONG, Codecs.evolving(type));
    }

    /** Sends a diff, or everything if nothing was sent before. */
    private static long send(Store leader, Snapshot sent, Store follower, long version) {
        ByteArrayOutputStream message = new ByteArrayOutputStream();
        try (Snapshot now = leader.snapshot()) {
            if (sent == null) {
                StreamReplication.writeSnapshot(now, message);
            } else {
                StreamReplication.writeDiff(sent, now, message);
            }
        }
        return StreamReplication.apply(new ByteArrayInputStream(message.toByteArray()), follower, version);
    }
}
