package dev.ebbstore.bench.suites;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.ebbstore.Store;
import dev.ebbstore.bench.data.LoadOrder;
import dev.ebbstore.bench.harness.Jmh;
import dev.ebbstore.bench.harness.Measurement;
import dev.ebbstore.bench.harness.Operation;
import dev.ebbstore.bench.harness.Timing;
import dev.ebbstore.bench.harness.Work;
import dev.ebbstore.bench.peers.EbbstoreLongs;
import dev.ebbstore.bench.peers.PeerKind;
import dev.ebbstore.bench.peers.TransactionalLongs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Runs the rows without JMH, a call at a time. Each checks its own answers, and each fixture the final size. */
class SuitesTest {
    private static final Meter.Clock ONCE = new Meter.Clock() {
        @Override
        public Jmh.WarmUp warmUp(Work work, Timing timing) {
            for (int thread = 0; thread < work.threads(); thread++) {
                try (Operation operation = work.opener().apply(thread)) {
                    operation.prepare();
                    operation.run();
                }
            }
            return new Jmh.WarmUp(Timing.MIN_ROUNDS, false);
        }

        @Override
        public List<Jmh.Round> measure(Work work, int rounds, int roundMillis) {
            return Collections.nCopies(rounds, new Jmh.Round(1, 0));
        }
    };

    @TempDir
    Path folder;

    @Test
    void namesAreUniqueAndTheReleasedRowsStayStandard() {
        assertThat(Suites.ALL).map(Suite::title).doesNotHaveDuplicates();
        assertThat(Suites.rows()).map(Row::id).doesNotHaveDuplicates();
        assertThat(Suites.rows()).allSatisfy(row -> assertThat(row.able()).containsAll(row.usual()));
        assertThat(Suites.rows()).filteredOn(Row::standard).map(Row::id).contains("""
                        size get get-batch snapshot-get scan cursor ycsb-a ycsb-b ycsb-c put-1 put-1000 latency churn
                        dense-size words-get words-put-1 words-put-1000 records-get records-put-1 records-put-1000
                        cache-miss plain-pass latency-control alloc-free alloc-remote-free alloc-collect""".split("\\s"));
    }

    @ParameterizedTest
    @EnumSource(names = {"EBBSTORE", "LMDB"})
    void aRowOfEachKindDoesItsWork(PeerKind peer) throws IOException {
        run(
                peer,
                LoadOrder.SORTED,
                "seek-10.*|ycsb-a-batched|batcher|two-.*|bulk-.*-50|rising-.*|bytes-1k-.*|commit-beside-5");
    }

    @ParameterizedTest
    @EnumSource(names = {"EBBSTORE", "LMDB", "ROCKSDB"})
    @EnabledOnOs(value = OS.LINUX, architectures = "amd64", disabledReason = "RocksDB is built in only there")
    void rowsOfTheDiskAndOfTheWritersDoTheirWork(PeerKind peer) throws IOException {
        run(peer, LoadOrder.SORTED, "sync-.*|interval-put-1|open-folder|txn.*|collector-.*");
    }

    @ParameterizedTest
    @EnumSource(names = {"EBBSTORE", "ROCKSDB", "KAFKA_MEMORY"})
    @EnabledOnOs(value = OS.LINUX, architectures = "amd64", disabledReason = "RocksDB is built in only there")
    void rowsOfKafkaStreamsDoTheirWork(PeerKind peer) throws IOException {
        run(peer, LoadOrder.SORTED, "streams-.*");
    }

    @Test
    void workThatIsDoneOnceIsDealtOutToTheRounds() {
        List<Measurement> results = new ArrayList<>();
        Setup setup = new Setup(PeerKind.EBBSTORE, 60, LoadOrder.SORTED, "", new Timing(0, 3, 1));
        new Meter(Suites.row("streams-restore"), setup, 60, ONCE, results::add)
                .once(new long[] {100, 200, 300, 400, 500, 600}, 60);
        assertThat(results).singleElement().satisfies(result -> {
            assertThat(result.cost().value()).isEqualTo(35);
            assertThat(result.rounds()).containsExactly(25.0, 35.0, 45.0);
        });
    }

    @Test
    void aTransactionThatLosesItsPutsFailsTheRun() {
        TransactionalLongs forgetful = new TransactionalLongs(new EbbstoreLongs(Store.builder()), body -> () -> {});
        TransactionWork work = new TransactionWork(
                forgetful, new Setup(PeerKind.EBBSTORE, 300, LoadOrder.SORTED, "", new Timing(0, 3, 1)));
        ONCE.warmUp(work.of(false), new Timing(0, 3, 1));
        assertThatThrownBy(work::close).hasMessageContaining("An update was lost");
    }

    @ParameterizedTest
    @EnumSource
    @Tag("stress")
    void everyRowDoesItsWorkOnEveryStoreThatCan(PeerKind peer) throws IOException {
        for (LoadOrder order : LoadOrder.values()) {
            run(peer, order, "(?!alloc).*");
        }
    }

    private void run(PeerKind peer, LoadOrder order, String rowPattern) throws IOException {
        Path words = Files.write(folder.resolve("words"), List.of("ebb", "flow", "tide", "é"));
        Setup setup = new Setup(peer, 300, order, words.toString(), new Timing(0, 3, 1));
        for (Suite<?> suite : Suites.ALL) {
            List<String> rows = suite.rows().stream()
                    .filter(row -> row.able().contains(peer) && row.id().matches(rowPattern))
                    .map(Row::id)
                    .toList();
            if (!rows.isEmpty()) {
                List<Measurement> results = new ArrayList<>();
                suite.run(setup, Files.createTempDirectory(folder, "suite"), rows, ONCE, results::add);
                assertThat(results.stream().map(Measurement::row).distinct()).isEqualTo(rows);
            }
        }
    }
}
