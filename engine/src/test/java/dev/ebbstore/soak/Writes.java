package dev.ebbstore.soak;

import static dev.ebbstore.soak.Books.expect;

import dev.ebbstore.Batcher;
import dev.ebbstore.Client;
import dev.ebbstore.LongMap;
import dev.ebbstore.Producer;
import dev.ebbstore.Savepoint;
import dev.ebbstore.Snapshot;
import dev.ebbstore.Transaction;
import dev.ebbstore.WriteConflictException;
import java.time.Duration;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.LongStream;

/** The steps that change a store. Each keeps the rules of its {@link Books}, and the data at a steady size. */
final class Writes {
    private static final int PAIRS = 64;

    private final Books books;
    private final AtomicLong producers = new AtomicLong();

    /** Fills the maps to their steady size. */
    Writes(Books books, SplittableRandom random) {
        this.books = books;
        books.store.write(tx -> {
            extendWindow(tx, 0, Books.WINDOW);
            for (int i = 0; i < 3 * Books.ACCOUNTS; i++) {
                transfer(tx, random);
                changeFile(tx, random);
            }
            for (int i = 0; i < 3 * Books.DOCUMENTS; i++) {
                changeDocument(tx, random);
            }
        });
    }

    void transfers(SplittableRandom random) {
        books.store.write(tx -> transfer(tx, random));
    }

    void clientTransfers(SplittableRandom random) {
        try (Client client = books.store.client()) {
            for (int i = 0; i < 10; i++) {
                try (Transaction tx = client.begin()) {
                    transfer(tx, random);
                    tx.commit();
                } catch (WriteConflictException expected) {
                    // The audits show that it left nothing behind.
                }
            }
        }
    }

    void files(SplittableRandom random) {
        books.store.write(tx -> changeFile(tx, random));
    }

    void documents(SplittableRandom random) {
        books.store.write(tx -> changeDocument(tx, random));
    }

    /** Some steps are large enough to run on the pool. */
    void slide(SplittableRandom random) {
        int count = 1 + random.nextInt(random.nextInt(10) == 0 ? 20_000 : 200);
        books.store.write(tx -> {
            long first = books.window.firstKey(tx).orElseThrow();
            extendWindow(tx, first + Books.WINDOW, count);
            long removed = count % 2 == 0
                    ? books.window.removeRange(tx, first, first + count - 1)
                    : books.window.removeAll(
                            tx, LongStream.range(first, first + count).toArray());
            expect((long) count, removed, "keys removed from the window");
        });
    }

    /** Takes the accounts apart and puts them together again. */
    void reshape(SplittableRandom random) {
        LongMap accounts = books.accounts;
        books.store.write(tx -> {
            LongMap higher = accounts.split(tx, random.nextInt(Books.ACCOUNTS), "higher");
            accounts.join(tx, higher);
            LongMap debts = accounts.copy(tx, "debts");
            debts.filter(tx, (account, balance) -> balance < 0);
            accounts.difference(tx, debts);
            expect(-debts.aggregate(tx), accounts.aggregate(tx), "the credits");
            accounts.union(tx, debts, Long::sum);
            debts.intersection(tx, higher, Books.LATER);
            expect(true, tx.dropMap("higher") && tx.dropMap("debts"), "maps dropped");
            books.checkTotals(tx);
        });
    }

    /** Breaks the rules, and takes that back by a savepoint or by throwing. */
    void regret(SplittableRandom random) {
        try {
            books.store.write(tx -> {
                transfer(tx, random);
                try (Savepoint before = tx.savepoint()) {
                    books.files.clear(tx);
                    books.accounts.put(tx, -1, 1);
                    if (random.nextBoolean()) {
                        throw new CancellationException();
                    }
                    before.rollback();
                }
                books.checkTotals(tx);
            });
        } catch (CancellationException expected) {
            // The audits show that it left nothing behind.
        }
    }

    void produce(SplittableRandom random) {
        long key = 2 * (producers.getAndIncrement() % PAIRS);
        long base = random.nextInt();
        int groups = 1 + random.nextInt(2_000);
        try (Batcher batcher = books.store.batcher(Duration.ofMillis(5), 16 << 10);
                Producer producer = batcher.producer()) {
            for (int i = 1; i <= groups; i++) {
                long value = base + i;
                producer.group(pair -> {
                    pair.put(books.batched, key, value);
                    pair.put(books.batched, key + 1, -value);
                });
            }
            producer.flush();
            try (Snapshot now = books.store.snapshot()) {
                expect(base + groups, books.batched.getOrDefault(now, key, 0), "a flushed update");
            }
        }
    }

    private void transfer(Transaction tx, SplittableRandom random) {
        long from = random.nextInt(Books.ACCOUNTS);
        long amount = random.nextInt(4) == 0 ? books.accounts.getOrDefault(tx, from, 0) : random.nextInt();
        credit(tx, from, -amount);
        credit(tx, random.nextInt(Books.ACCOUNTS), amount);
    }

    private void credit(Transaction tx, long account, long amount) {
        long balance = books.accounts.getOrDefault(tx, account, 0) + amount;
        if (balance == 0) {
            books.accounts.remove(tx, account);
            books.named.remove(tx, Books.nameOf(account));
        } else {
            books.accounts.put(tx, account, balance);
            books.named.merge(tx, Books.nameOf(account), amount, Long::sum);
        }
    }

    private void changeFile(Transaction tx, SplittableRandom random) {
        long file = random.nextInt(Books.FILES);
        long seed = random.nextLong();
        if (seed % 4 == 0) {
            expect(books.fileSeeds.remove(tx, file), books.files.remove(tx, file), "a file was there");
        } else {
            books.fileSeeds.put(tx, file, seed);
            books.files.put(tx, file, Books.contentOf(seed));
        }
    }

    private void changeDocument(Transaction tx, SplittableRandom random) {
        long document = random.nextInt(Books.DOCUMENTS);
        long seed = random.nextLong();
        if (seed % 4 == 0) {
            expect(books.documentSeeds.remove(tx, document), books.index.remove(tx, document), "a document was there");
        } else {
            books.documentSeeds.put(tx, document, seed);
            books.index.put(tx, document, Books.termsOf(seed));
        }
    }

    private void extendWindow(Transaction tx, long first, int count) {
        long[] keys = LongStream.range(first, first + count).toArray();
        books.window.putAll(tx, keys, Arrays.stream(keys).map(Books::hash).toArray(), Books.LATER);
    }
}
