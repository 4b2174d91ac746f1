package dev.ebbstore.soak;

import static dev.ebbstore.soak.Books.expect;

import dev.ebbstore.Client;
import dev.ebbstore.Diff;
import dev.ebbstore.KeyRange;
import dev.ebbstore.LongDiff;
import dev.ebbstore.Snapshot;
import dev.ebbstore.ValueWindow;
import java.util.HashMap;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;

/** The steps that read a store, and check each answer. */
final class Reads {
    private final Books books;
    private final AtomicLong latestSeen = new AtomicLong();
    private final AtomicReference<Snapshot> shared = new AtomicReference<>();

    Reads(Books books) {
        this.books = books;
    }

    void points(SplittableRandom random) {
        try (Client client = books.store.client()) {
            for (int i = 0; i < 20; i++) {
                long seen = latestSeen.get();
                try (Snapshot now = client.snapshot()) {
                    expect(true, now.version() >= seen, "no older than a version that was seen before");
                    latestSeen.accumulateAndGet(now.version(), Math::max);
                    books.checkTotals(now);
                    checkFile(now, random);
                }
            }
        }
    }

    void ranges(SplittableRandom random) {
        try (Snapshot now = books.store.snapshot()) {
            books.checkWindow(now, random.nextInt(Books.WINDOW - 1_000), 1 + random.nextInt(1_000));
            books.checkSearch(now, "term" + random.nextInt(Books.TERMS));
            KeyRange<String> range = KeyRange.prefix(Books.nameOf(random.nextInt(20)));
            long sum = books.named.entries(now, range).stream()
                    .parallel()
                    .mapToLong(Map.Entry::getValue)
                    .sum();
            expect(sum, books.named.aggregate(now, range), "the sum of a stream");
        }
    }

    void audit(SplittableRandom random) {
        try (Snapshot old = books.store.snapshot()) {
            long digest = books.audit(old);
            Soak.rest(random, 1_000);
            expect(digest, books.audit(old), "a snapshot read again");
        }
    }

    void diffs(SplittableRandom random) {
        try (Snapshot before = books.store.snapshot()) {
            Map<String, Long> balances = new HashMap<>(books.named.asMap(before));
            Soak.rest(random, 100);
            try (Snapshot after = books.store.snapshot()) {
                for (LongDiff diff = books.accounts.diff(before, after); diff.next(); ) {
                    balances.put(Books.nameOf(diff.key()), diff.afterOrDefault(0));
                }
                balances.values().removeIf(balance -> balance == 0);
                expect(true, balances.equals(books.named.asMap(after)), "a diff leads to the later version");
                for (Diff<Long, byte[]> diff = books.files.diff(before, after); diff.next(); ) {
                    expect(books.expectedFile(before, diff.key()), diff.before(), "a file before");
                    expect(books.expectedFile(after, diff.key()), diff.after(), "a file after");
                }
            }
        }
    }

    /** Reads the snapshot of another thread, which may close it at any moment, and then offers one of its own. */
    void share(SplittableRandom random) {
        Snapshot theirs = shared.get();
        try {
            for (int i = 0; theirs != null && i < 100; i++) {
                checkFile(theirs, random);
            }
        } catch (IllegalStateException refusal) {
            if (!refusal.getMessage().endsWith("is closed.")) {
                throw refusal;
            }
        }
        try (Snapshot mine = books.store.snapshot()) {
            shared.set(mine);
            Soak.rest(random, 10);
        }
    }

    private void checkFile(Snapshot view, SplittableRandom random) {
        long file = random.nextInt(Books.FILES);
        byte[] expected = books.expectedFile(view, file);
        expect(expected, books.files.get(view, file), "a file");
        ValueWindow window = new ValueWindow();
        expect(expected != null, books.files.peek(view, file, window), "a file is there");
        if (expected != null) {
            int index = random.nextInt(expected.length);
            expect(expected[index], window.getByte(index), "a byte read in place");
        }
    }
}
