package dev.ebbstore.soak;

import dev.ebbstore.Aggregate;
import dev.ebbstore.Codecs;
import dev.ebbstore.Cursor;
import dev.ebbstore.InvertedIndex;
import dev.ebbstore.LongCursor;
import dev.ebbstore.LongMap;
import dev.ebbstore.OrderedMap;
import dev.ebbstore.ReadView;
import dev.ebbstore.Store;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.function.LongBinaryOperator;

/** The maps of one store, and what holds between them in every version. */
final class Books {
    static final int ACCOUNTS = 2_000;
    static final int FILES = 1_000;
    static final int DOCUMENTS = 300;
    static final int TERMS = 40;
    static final int WINDOW = 30_000;
    static final LongBinaryOperator LATER = (earlier, later) -> later;
    private static final Aggregate XOR = Aggregate.of("xor", 0, (left, right) -> left ^ right);

    final Store store;

    /** Balances, which add up to zero. */
    final LongMap accounts;

    /** The same balances, by {@link #nameOf}. */
    final OrderedMap<String, Long> named;

    /** Each file holds the {@link #contentOf} its seed. */
    final OrderedMap<Long, byte[]> files;

    final LongMap fileSeeds;

    /** Each document has the {@link #termsOf} its seed. */
    final InvertedIndex index;

    final LongMap documentSeeds;

    /** {@link #WINDOW} consecutive keys, each with its {@link #hash}. */
    final LongMap window;

    /** Pairs of keys that producers write in one group, and that add up to zero. */
    final LongMap batched;

    Books(Store store) {
        this.store = store;
        accounts = store.longMap("accounts", Aggregate.SUM);
        named = store.map("named", Codecs.STRING, Aggregate.SUM);
        files = store.map("files", Codecs.LONG, Codecs.BYTES);
        fileSeeds = store.longMap("file seeds");
        index = store.invertedIndex("index");
        documentSeeds = store.longMap("document seeds");
        window = store.longMap("window", XOR);
        batched = store.longMap("batched", Aggregate.SUM);
    }

    static long hash(long value) {
        return new SplittableRandom(value).nextLong();
    }

    static String nameOf(long account) {
        return "account " + account;
    }

    /** Mostly small, and now and then larger than any slot. */
    static byte[] contentOf(long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        byte[] content = new byte[1 + random.nextInt(4 << random.nextInt(14))];
        random.nextBytes(content);
        return content;
    }

    static Map<String, Long> termsOf(long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        Map<String, Long> terms = new HashMap<>();
        for (int i = random.nextInt(8); i >= 0; i--) {
            terms.put("term" + random.nextInt(TERMS), random.nextLong(100));
        }
        return terms;
    }

    /** Throws unless the two are equal, arrays by their contents. */
    static void expect(Object expected, Object found, String what) {
        if (!Objects.deepEquals(expected, found)) {
            throw new AssertionError(what + ": expected " + expected + ", found " + found);
        }
    }

    void checkTotals(ReadView view) {
        expect(0L, accounts.aggregate(view), "the sum of the accounts");
        expect(0L, named.aggregate(view), "the sum of the named accounts");
        expect(0L, batched.aggregate(view), "the sum of the batched pairs");
        expect(accounts.size(view), named.size(view), "named accounts");
        expect(fileSeeds.size(view), files.size(view), "files");
        expect(documentSeeds.size(view), index.size(view), "documents");
        expect((long) WINDOW, window.size(view), "keys in the window");
    }

    /** Null if there is no such file. */
    byte[] expectedFile(ReadView view, long file) {
        return fileSeeds.containsKey(view, file) ? contentOf(fileSeeds.getOrDefault(view, file, 0)) : null;
    }

    void checkWindow(ReadView view, int skipped, int count) {
        long first = window.firstKey(view).orElseThrow() + skipped;
        long xor = 0;
        long key = first;
        for (LongCursor cursor = window.cursor(view, first, first + count - 1); cursor.next(); key++) {
            expect(key, cursor.key(), "a key of the window");
            expect(hash(key), cursor.value(), "a value of the window");
            xor ^= cursor.value();
        }
        expect(first + count, key, "the end of a scan");
        expect(xor, window.aggregate(view, first, key - 1), "the aggregate of a range");
        expect((long) skipped, window.rank(view, first), "a rank");
    }

    void checkSearch(ReadView view, String term) {
        List<Map.Entry<Long, Long>> hits = new ArrayList<>();
        for (LongCursor cursor = documentSeeds.cursor(view); cursor.next(); ) {
            Long weight = termsOf(cursor.value()).get(term);
            if (weight != null) {
                hits.add(Map.entry(cursor.key(), weight));
            }
        }
        hits.sort(Comparator.comparingLong(hit -> -hit.getValue()));
        List<Map.Entry<Long, Long>> found = index.matchAny(view, List.of(term), 5).stream()
                .map(hit -> Map.entry(hit.document(), hit.score()))
                .toList();
        expect(hits.subList(0, Math.min(5, hits.size())), found, "hits for " + term);
    }

    /** Checks every entry, and returns a hash of them all. */
    long audit(ReadView view) {
        checkTotals(view);
        checkWindow(view, 0, WINDOW);
        Map<Long, Long> balances = new HashMap<>();
        accounts.forEach(view, balances::put);
        expect(accounts.size(view), (long) balances.size(), "the accounts of a walk");
        balances.forEach((account, balance) -> expect(balance, named.get(view, nameOf(account)), "a named balance"));
        for (Cursor<Long, byte[]> cursor = files.cursor(view); cursor.next(); ) {
            expect(expectedFile(view, cursor.key()), cursor.value(), "a file");
        }
        for (LongCursor cursor = documentSeeds.cursor(view); cursor.next(); ) {
            expect(termsOf(cursor.value()), index.weights(view, cursor.key()), "a document");
        }
        long digest = window.firstKey(view).orElseThrow();
        for (LongMap map : Arrays.asList(accounts, fileSeeds, documentSeeds, batched)) {
            for (LongCursor cursor = map.cursor(view); cursor.next(); ) {
                digest = hash(hash(digest + cursor.key()) + cursor.value());
            }
        }
        return digest;
    }
}
