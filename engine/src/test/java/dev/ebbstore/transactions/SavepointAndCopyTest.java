package dev.ebbstore.transactions;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.ebbstore.Aggregate;
import dev.ebbstore.Client;
import dev.ebbstore.Codecs;
import dev.ebbstore.Internals;
import dev.ebbstore.LongMap;
import dev.ebbstore.MapInfo;
import dev.ebbstore.OrderedMap;
import dev.ebbstore.Pair;
import dev.ebbstore.Savepoint;
import dev.ebbstore.Snapshot;
import dev.ebbstore.Store;
import dev.ebbstore.StoreFullException;
import dev.ebbstore.Transaction;
import dev.ebbstore.testing.Stores;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class SavepointAndCopyTest {
    @RegisterExtension
    final Stores stores = new Stores();

    private final Store store = stores.open();
    private final OrderedMap<Integer, String> map = store.map("map", Codecs.INTEGER, Codecs.STRING);

    @Test
    void savepointsRestoreTheirStatesInAnyOrderAndAgain() {
        Random random = new Random(3);
        store.write(tx -> {
            List<Pair<Savepoint, Map<Integer, String>>> marks = new ArrayList<>();
            Map<Integer, String> model = new TreeMap<>();
            for (int step = 0; step < 4000; step++) {
                int key = random.nextInt(400);
                int choice = random.nextInt(100);
                if (choice < 2 || marks.isEmpty()) {
                    marks.add(new Pair<>(tx.savepoint(), new TreeMap<>(model)));
                } else if (choice == 2) {
                    var mark = marks.get(random.nextInt(marks.size()));
                    mark.first().rollback();
                    model = new TreeMap<>(mark.second());
                    assertThat(new TreeMap<>(map.asMap(tx))).isEqualTo(model);
                } else if (choice == 3) {
                    Savepoint closed =
                            marks.remove(random.nextInt(marks.size())).first();
                    closed.close();
                    assertThatIllegalStateException().isThrownBy(closed::rollback);
                } else if (choice < 25) {
                    assertThat(map.remove(tx, key)).isEqualTo(model.remove(key) != null);
                } else {
                    String value = Integer.toString(step).repeat(choice == 99 ? 600 : 5);
                    map.put(tx, key, value);
                    model.put(key, value);
                }
            }
        });
    }

    @Test
    void savepointsCloseInAnyOrderAndEachFreesWhatOnlyItKept() {
        Store store = stores.open();
        LongMap map = store.longMap("map");
        try (Transaction tx = store.begin()) {
            List<Savepoint> savepoints = new ArrayList<>();
            for (int i = 0; i < 500; i++) {
                map.put(tx, 0, i);
                savepoints.add(tx.savepoint());
            }
            map.put(tx, 0, -1);
            tx.savepoint().close(); // Until now the transaction itself kept the last one's catalog.
            List<Savepoint> closing = new ArrayList<>(savepoints);
            closing.removeAll(List.of(savepoints.get(7), savepoints.get(300)));
            Collections.shuffle(closing, new Random(1));
            for (Savepoint savepoint : closing) {
                long before = Internals.heap(store).liveBytes();
                savepoint.close();
                assertThat(Internals.heap(store).liveBytes()).isLessThan(before);
                assertThatIllegalStateException().isThrownBy(savepoint::rollback);
            }
            for (int kept : new int[] {7, 300}) {
                savepoints.get(kept).rollback();
                assertThat(map.getOrDefault(tx, 0, -2)).isEqualTo(kept);
            }
        }
    }

    @Test
    void aRollbackUndoesAFailureACopyAndADrop() {
        store.write(tx -> {
            map.put(tx, 1, "kept");
            Savepoint before = tx.savepoint();
            var copy = map.copy(tx, "copy");
            tx.dropMap("map");
            Internals.heap(store).failAllocation(1);
            assertThatThrownBy(() -> copy.put(tx, 2, "lost")).isInstanceOf(StoreFullException.class);
            before.rollback();
            assertThat(tx.maps()).extracting(MapInfo::name).containsExactly("map");
            assertThatIllegalStateException().isThrownBy(() -> copy.size(tx));
        });
        try (Snapshot now = store.snapshot()) {
            assertThat(map.asMap(now)).isEqualTo(Map.of(1, "kept"));
        }
    }

    @Test
    void aSavepointDiesWithItsTransactionThoughTheClientBeginsAnother() {
        try (Client client = store.client()) {
            Transaction tx = client.begin();
            Savepoint old = tx.savepoint();
            tx.close();
            map.put(client.begin(), 1, "new");
            assertThatIllegalStateException().isThrownBy(old::rollback);
            old.close();
            assertThat(map.get(tx, 1)).isEqualTo("new");
        }
    }

    @Test
    void bothShareALargeMapInsteadOfCopyingIt() {
        LongMap large = store.longMap("large", Aggregate.SUM);
        long[] keys = LongStream.range(0, 100_000).toArray();
        store.write(tx -> large.putAll(tx, keys, keys, Long::sum));
        long tuples = store.stats().liveTuples();
        assertThat(tuples).isGreaterThan(200);
        store.write(tx -> {
            tx.savepoint();
            assertThat(store.stats().liveTuples()).isEqualTo(tuples);
            large.copy(tx, "copy");
        });
        assertThat(store.stats().liveTuples()).isEqualTo(tuples);

        LongMap copy = store.longMap("copy", Aggregate.SUM);
        store.write(tx -> {
            copy.put(tx, 0, 5);
            large.remove(tx, 7);
            assertThat(copy.aggregate(tx) - large.aggregate(tx)).isEqualTo(12);
            assertThatIllegalArgumentException()
                    .isThrownBy(() -> large.copy(tx, "copy"))
                    .withMessageContaining("exists already");
        });
        assertThat(store.stats().liveTuples()).isLessThan(tuples + 10);
        store.write(tx -> {
            tx.dropMap("large");
            assertThat(copy.getOrDefault(tx, 7, -1)).isEqualTo(7);
        });
    }
}
