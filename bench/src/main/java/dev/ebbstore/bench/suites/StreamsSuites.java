package dev.ebbstore.bench.suites;

import dev.ebbstore.bench.peers.StreamsPeer;
import java.util.List;

/** The rows of state stores for Kafka Streams, which call them through Kafka's interfaces. */
final class StreamsSuites {
    private StreamsSuites() {}

    static List<Suite<?>> all() {
        return List.of(
                keyValues().onDisk(),
                rareCommits().onDisk(),
                windows().onDisk(),
                topology().onDisk(),
                idle().onDisk());
    }

    private static Suite<StreamsKeyValues> keyValues() {
        return new Suite<>(
                        "a key-value store of Kafka Streams",
                        (setup, folder) -> new StreamsKeyValues(setup, folder, StreamsKeyValues.EXACTLY_ONCE))
                .row(
                        timed("restore", "Restore an empty store from a changelog in random key order; per record"),
                        StreamsKeyValues::reportRestore)
                .row(
                        size("resident", "Resident bytes per entry, once that store has been read through"),
                        StreamsKeyValues::reportMemory)
                .timed(timed("get", "Get a uniformly chosen key from that store"), StreamsKeyValues::get)
                .row(
                        timed("put", "Overwrite a value, with a commit every 10,000 puts"),
                        StreamsKeyValues::reportCommittedPuts);
    }

    private static Suite<StreamsKeyValues> rareCommits() {
        return new Suite<>(
                        "a key-value store of Kafka Streams that seldom commits",
                        (setup, folder) -> new StreamsKeyValues(setup, folder, StreamsKeyValues.AT_LEAST_ONCE))
                .row(
                        timed("restore-30s", "Restore, with a commit every 30 s and at the end"),
                        StreamsKeyValues::reportRestore)
                .row(
                        timed("put-30s", "Overwrite a value, with a commit every 30 s and at the end"),
                        StreamsKeyValues::reportPuts);
    }

    private static Suite<StreamsWindows> windows() {
        return new Suite<>("a window store of Kafka Streams", StreamsWindows::new)
                .timed(timed("window-fetch", "Fetch the 10 windows of a key; per fetch"), StreamsWindows::fetchAll)
                .timed(timed("window-get", "Fetch one window of a key"), StreamsWindows::fetchOne);
    }

    private static Suite<StreamsTopology> topology() {
        return new Suite<>("a topology of Kafka Streams", StreamsTopology::new)
                .row(
                        timed("topology", "Count a record by its key, with the record cache, changelog and output"),
                        StreamsTopology::reportCounts);
    }

    private static Suite<IdlePartitions> idle() {
        return new Suite<>("idle partitions of Kafka Streams", IdlePartitions::new)
                .row(timed("idle-open", "Open a new partition's key-value store"), IdlePartitions::reportOpening)
                .row(size("idle-resident", "Resident bytes per partition of one entry"), IdlePartitions::reportUsage)
                .timed(timed("idle-commit", "Commit a partition that has not changed"), IdlePartitions::commit);
    }

    private static Row timed(String name, String description) {
        return row(Row.Kind.TIME, name, description);
    }

    private static Row size(String name, String description) {
        return row(Row.Kind.SIZE, name, description);
    }

    private static Row row(Row.Kind kind, String name, String description) {
        return Row.of(kind, "streams-" + name, description)
                .onlyOn(StreamsPeer.KINDS)
                .onRequest();
    }
}
