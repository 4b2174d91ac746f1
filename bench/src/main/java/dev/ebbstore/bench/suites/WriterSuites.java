package dev.ebbstore.bench.suites;

import dev.ebbstore.WriterMode;
import dev.ebbstore.bench.peers.PeerKind;
import dev.ebbstore.bench.peers.TransactionalLongs;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;

/** The rows that compare the writer modes, and the collectors. */
final class WriterSuites {
    private WriterSuites() {}

    static List<Suite<?>> all() {
        return List.of(transactions(), collectors());
    }

    private static Suite<TransactionWork> transactions() {
        Suite<TransactionWork> suite = new Suite<>("long pairs under two writers", WriterSuites::concurrent);
        addRows(suite, "txn", "Two threads commit transactions of 100 gets and 4 puts; their total", false);
        addRows(suite, "txn-hot", "The txn row, with one key that every transaction gets and puts", true);
        return suite;
    }

    private static TransactionWork concurrent(Setup setup, Path folder) {
        return new TransactionWork(
                setup.peer() == PeerKind.ROCKSDB
                        ? TransactionalLongs.rocksDb(folder)
                        : TransactionalLongs.ebbstore(WriterMode.CONCURRENT),
                setup);
    }

    private static void addRows(Suite<TransactionWork> suite, String id, String description, boolean hotKey) {
        suite.row(
                Row.timed(id, description)
                        .on(peer -> peer == PeerKind.EBBSTORE || peer == PeerKind.ROCKSDB, PeerKind.ROCKSDB)
                        .onRequest(),
                (work, meter) -> meter.time(work.of(hotKey), work::forgetTries, work::describeTries));
        for (WriterMode mode : List.of(WriterMode.EXCLUSIVE, WriterMode.OPTIMISTIC)) {
            String name = mode.name().toLowerCase(Locale.ROOT);
            suite.row(
                    pair(id + "-" + name, "The " + id + " row in concurrent mode, against " + name + " mode"),
                    (work, meter) -> {
                        try (TransactionWork other =
                                new TransactionWork(TransactionalLongs.ebbstore(mode), meter.setup())) {
                            meter.compare(work.of(hotKey), name + " mode", other.of(hotKey));
                        }
                    });
        }
    }

    private static Suite<CollectorRuns> collectors() {
        return new Suite<>("long pairs under both collectors", (setup, folder) -> new CollectorRuns(setup))
                .row(
                        pair("collector-close", "Close the last snapshot of a version that was rewritten whole"),
                        (rewrites, meter) -> rewrites.report(meter, CollectorRuns.Times::closeNanos))
                .row(
                        pair("collector-commit", "Commit one put right after that close"),
                        (rewrites, meter) -> rewrites.report(meter, CollectorRuns.Times::commitNanos));
    }

    private static Row pair(String id, String description) {
        return Row.of(Row.Kind.PAIR, id, description).onRequest();
    }
}
