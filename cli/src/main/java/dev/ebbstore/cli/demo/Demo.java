package dev.ebbstore.cli.demo;

import dev.ebbstore.Client;
import dev.ebbstore.MemoryStats;
import dev.ebbstore.Snapshot;
import dev.ebbstore.Store;
import dev.ebbstore.cli.Progress;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** One run of the demo: counts a text while readers check it, holds a snapshot from halfway, and measures its release. */
final class Demo implements AutoCloseable {
    static final int WORDS_PER_TRANSACTION = 10_000;

    private final Store store;
    private final DemoText text;
    private final WordCounts counts;
    private final WordBatch batch = new WordBatch();
    private final long earlierWords;
    private long words;
    private long transactions;
    private long mostVersions;
    private @Nullable Snapshot held;
    private long wordsWhenHeld;

    Demo(Store store, DemoText text) {
        this.store = store;
        this.text = text;
        this.counts = new WordCounts(store);
        try (Snapshot now = store.snapshot()) {
            this.earlierWords = counts.total(now);
        }
    }

    /** Throws if any check fails, so a report means that all passed. */
    Report run(int readers, int top) throws IOException {
        Report.Load load = load(readers);

        // The readers have left, so the held snapshot alone accounts for the difference.
        Snapshot old = hold();
        CheckingReaders.check("the held snapshot's total", counts.total(old), wordsWhenHeld);
        CheckingReaders.check("the scanned sum of the held snapshot's counts", counts.sumByScan(old), wordsWhenHeld);
        MemoryStats before = store.stats();
        old.close();
        MemoryStats after = store.stats();
        CheckingReaders.check("the number of live versions after the release", after.liveVersions(), 1);
        store.verify();

        try (Snapshot last = store.snapshot()) {
            CheckingReaders.check("the final total", counts.total(last), earlierWords + words);
            CheckingReaders.check("the scanned sum of the final counts", counts.sumByScan(last), earlierWords + words);
            long versions = Math.max(mostVersions, before.liveVersions());
            Report.Release release = new Report.Release(wordsWhenHeld, versions, before, after);
            return new Report(load, earlierWords, counts.distinct(last), counts.commonest(last, top), release);
        }
    }

    @Override
    public void close() {
        if (held != null) {
            held.close();
        }
    }

    private Report.Load load(int readers) throws IOException {
        try (CheckingReaders checkers = new CheckingReaders(store, counts);
                Client client = store.client();
                Progress progress = text.startProgress()) {
            long start = System.nanoTime();
            for (int i = 0; i < readers; i++) {
                checkers.startReader();
            }
            HeapMeter heap = new HeapMeter();
            String source = text.read((word, position) -> {
                batch.add(word);
                if (batch.size() == WORDS_PER_TRANSACTION) {
                    if (position >= text.size() / 2) {
                        hold();
                    }
                    commit(client);
                    progress.update(position);
                }
            });
            // A short text has not reached halfway with a full batch yet.
            hold();
            if (batch.size() > 0) {
                commit(client);
            }
            long nanos = System.nanoTime() - start;
            return new Report.Load(source, words, transactions, nanos, heap.allocatedBytes(), checkers.finish());
        }
    }

    /** Returns the held snapshot, which the first call takes. */
    private Snapshot hold() {
        if (held == null) {
            held = store.snapshot();
            wordsWhenHeld = earlierWords + words;
        }
        return held;
    }

    private void commit(Client client) {
        counts.add(client, batch);
        words += batch.size();
        transactions++;
        batch.clear();
        // stats() allocates, so the writer samples only when the count of transactions is a power of two.
        if (Long.bitCount(transactions) == 1) {
            mostVersions = Math.max(mostVersions, store.stats().liveVersions());
        }
    }
}
