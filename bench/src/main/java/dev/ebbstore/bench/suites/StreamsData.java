package dev.ebbstore.bench.suites;

import dev.ebbstore.bench.data.ByteData;
import dev.ebbstore.bench.harness.BackgroundWork;
import java.time.Duration;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import java.util.stream.LongStream;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.jspecify.annotations.Nullable;

/** The entries of the rows for Kafka Streams: 16-byte keys and 100-byte values. */
final class StreamsData {
    static final int WRITES_PER_COMMIT = 10_000;
    static final int READS_PER_CALL = 1024;

    /** Ebbstore starts to log within this time. A run of less than a tenth of it is only a check, and does not wait. */
    private static final Duration LATEST_START = Duration.ofSeconds(6);

    private static final int KEY_BYTES = 16;
    private static final int VALUE_BYTES = 100;

    private final ByteData keys;
    private final byte[] pattern;

    StreamsData(int keyCount) {
        keys = ByteData.random(keyCount, KEY_BYTES, VALUE_BYTES);
        pattern = keys.newValue();
    }

    ByteData keys() {
        return keys;
    }

    /** Returns a new array each time, as a serializer does, since a store may keep it. */
    byte[] value(int index, int stamp) {
        return keys.fill(pattern.clone(), index, stamp);
    }

    /** Returns the answer, or throws unless it is a value for this index. */
    byte[] checked(int index, byte @Nullable [] answer) {
        if (answer == null) {
            throw new IllegalStateException("The entry at index " + index + " was not found.");
        }
        keys.check(index, answer, answer.length);
        return answer;
    }

    /** Loads a store and gives its background work as long again to end. Then one pass fills its cache and counts it. */
    static void loadAndWarm(int entries, Runnable loading, Supplier<KeyValueIterator<?, byte[]>> all) {
        long start = System.nanoTime();
        Fixture.load(entries, loading);
        BackgroundWork.awaitEnd(Duration.ZERO, Duration.ofNanos(System.nanoTime() - start));
        warm(entries, all);
    }

    static void warm(int entries, Supplier<KeyValueIterator<?, byte[]>> all) {
        int found = 0;
        try (KeyValueIterator<?, byte[]> iterator = all.get()) {
            for (; iterator.hasNext(); iterator.next()) {
                found++;
            }
        }
        if (found != entries) {
            throw new IllegalStateException("The store has " + found + " entries, not " + entries + ".");
        }
    }

    /** Enough writes that a store flushes, compacts or logs during them, and not only afterwards. */
    static int writesPerRun(int entries) {
        return Math.max(entries, Math.min(3 * entries, 3_000_000));
    }

    /**
     * Waits for the work that some timed writes have left to the background, and adds its processor time to them in
     * equal parts. Work that ran beside them has already taken its share of the cores.
     */
    static long[] withBackgroundWork(long[] nanos) {
        Duration limit = Duration.ofNanos(10 * LongStream.of(nanos).sum());
        long share = BackgroundWork.awaitEnd(LATEST_START, limit.compareTo(LATEST_START) < 0 ? Duration.ZERO : limit)
                        .toNanos()
                / nanos.length;
        return LongStream.of(nanos).map(piece -> piece + share).toArray();
    }

    /** Times a number of writes, a commit's worth at a time, and counts the work that they leave to the background. */
    static long[] timeCommits(int writes, IntConsumer writeAndCommit) {
        LongStream.Builder nanos = LongStream.builder();
        for (int left = writes; left > 0; left -= WRITES_PER_COMMIT) {
            long start = System.nanoTime();
            writeAndCommit.accept(Math.min(left, WRITES_PER_COMMIT));
            nanos.add(System.nanoTime() - start);
        }
        return withBackgroundWork(nanos.build().toArray());
    }

    /** Draws the keys to use, and moves them and a store on the heap out of the young generation. */
    ByteData.Probes probes() {
        ByteData.Probes probes = keys.probes();
        System.gc();
        return probes;
    }
}
