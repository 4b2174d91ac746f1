package dev.ebbstore.misuse;

import dev.ebbstore.Aggregate;
import dev.ebbstore.Client;
import dev.ebbstore.Codecs;
import dev.ebbstore.Internals;
import dev.ebbstore.KeyRange;
import dev.ebbstore.LongMap;
import dev.ebbstore.OrderedMap;
import dev.ebbstore.ReadView;
import dev.ebbstore.Snapshot;
import dev.ebbstore.Store;
import dev.ebbstore.Transaction;
import dev.ebbstore.testing.EntryShape;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/**
 * The program of {@link StackOverflowTest}. It recurses until the stack overflows, and on the way back tries to use a
 * store at every level, so the end of the stack moves through the store's code.
 */
final class Overflows {
    private static final int STACK_BYTES = 256 << 10;
    private static final int KEYS = 400;

    /** So many frames of {@link #recurse} take at most 3 KiB. */
    private static final int LEAST_REFUSALS = 24;

    private final int repeats;
    private final Store store = Store.builder().jmx(false).open();
    private final LongMap numbers = store.longMap("numbers", Aggregate.SUM);
    private final OrderedMap<Long, String> texts = store.map("texts", Codecs.LONG, Codecs.STRING);
    private final Client client = store.client();
    private long drawn;
    private long overflows;

    /** The arguments are the number of rounds, and how often each step is repeated before its sweep. */
    public static void main(String[] arguments) throws Exception {
        Overflows program = new Overflows(Integer.parseInt(arguments[1]));
        for (int round = 0; round < Integer.parseInt(arguments[0]); round++) {
            for (Map.Entry<String, Runnable> use : program.uses().entrySet()) {
                int padding = round;
                onSmallStack(use.getKey(), () -> padded(padding, use.getValue()));
                onSmallStack(use.getKey(), program::check);
            }
        }
        program.client.close();
        program.store.close();
        require(Internals.heap(program.store).reservedBytes() == 0, "a view was left open");
        System.out.println(program.overflows + " overflows");
    }

    private Overflows(int repeats) {
        this.repeats = repeats;
        store.write(tx -> {
            for (int i = 0; i < KEYS; i++) {
                change(tx);
            }
        });
    }

    private Map<String, Runnable> uses() {
        Map<String, Runnable> uses = new LinkedHashMap<>();
        uses.put("one snapshot", () -> {
            try (Snapshot now = store.snapshot()) {
                sweep(() -> read(now));
            }
        });
        uses.put("a snapshot each", () -> sweep(this::readOnce));
        uses.put("a write each", () -> sweep(() -> store.write(this::change)));
        uses.put("a commit each", () -> sweep(this::commitOnce));
        uses.put("a rollback each", () -> sweep(this::rollBackOnce));
        uses.put("a collecting reader each", () -> sweep(this::outliveAVersion));
        uses.put("a bulk operation each", () -> sweep(() -> store.write(this::changeInBulk)));
        uses.put("statistics", () -> sweep(() -> store.stats().liveBytes()));
        uses.put("one transaction", () -> {
            try (Transaction tx = store.begin()) {
                sweep(() -> numbers.put(tx, KEYS + anyKey(), 0));
                tx.commit();
            }
        });
        uses.put("a close far below the opening", () -> {
            try (Transaction tx = store.begin()) {
                change(tx);
                fromTheDeepestLevel(tx::close);
            }
        });
        return uses;
    }

    /** Repeats a step first, so that it gets compiled. */
    private void sweep(Runnable step) {
        for (int i = 0; i < repeats; i++) {
            step.run();
        }
        fromTheDeepestLevel(step);
    }

    private void fromTheDeepestLevel(Runnable step) {
        long before = overflows;
        recurse(step);
        require(overflows - before >= LEAST_REFUSALS, "a call went ahead with little stack left");
    }

    /** Tries a step at every level, from the deepest up, until it succeeds. */
    private void recurse(Runnable step) {
        try {
            recurse(step);
        } catch (StackOverflowError expected) {
            overflows++;
            step.run();
        }
    }

    private void readOnce() {
        try (Snapshot now = store.snapshot()) {
            read(now);
        }
    }

    private void commitOnce() {
        try (Transaction tx = client.begin()) {
            change(tx);
            tx.commit();
        }
    }

    private void rollBackOnce() {
        try (Transaction tx = store.begin()) {
            change(tx);
        }
    }

    private void outliveAVersion() {
        try (Snapshot before = client.snapshot()) {
            store.write(this::change);
            read(before);
        }
    }

    private long anyKey() {
        return Math.floorMod(EntryShape.scatter(++drawn), KEYS);
    }

    /** Each key is in both maps or in neither, with values that follow from it. */
    private void change(Transaction tx) {
        long key = anyKey();
        if (numbers.remove(tx, key)) {
            texts.remove(tx, key);
        } else {
            numbers.put(tx, key, ~key);
            texts.put(tx, key, textOf(key));
        }
    }

    private void changeInBulk(Transaction tx) {
        long key = anyKey();
        numbers.removeRange(tx, key, key + 2);
        texts.removeRange(tx, KeyRange.closed(key, key + 2));
        numbers.putAll(tx, new long[] {key}, new long[] {~key}, Long::sum);
        texts.put(tx, key, textOf(key));
    }

    private void read(ReadView view) {
        read(view, anyKey());
    }

    private void read(ReadView view, long key) {
        String text = texts.get(view, key);
        long number = numbers.getOrDefault(view, key, 0);
        require(text == null ? number == 0 : number == ~key && text.equals(textOf(key)), "a wrong value");
    }

    private void check() {
        store.write(this::change);
        try (Snapshot now = client.snapshot()) {
            for (long key = 0; key < KEYS; key += 7) {
                read(now, key);
            }
        }
        store.verify();
        require(store.stats().liveVersions() == 1, "an old version is still held");
    }

    private static String textOf(long key) {
        return Long.toString(key).repeat(key % 50 == 0 ? 1_000 : 5);
    }

    private static void require(boolean condition, String fault) {
        if (!condition) {
            throw new AssertionError(fault);
        }
    }

    /** Frames of another size shift where the stack ends. */
    private static void padded(int frames, Runnable body) {
        if (frames == 0) {
            body.run();
        } else {
            padded(frames - 1, body);
        }
    }

    private static void onSmallStack(String use, Runnable body) throws InterruptedException {
        FutureTask<Void> task = new FutureTask<>(body, null);
        Thread thread = new Thread(null, task, use, STACK_BYTES);
        thread.setDaemon(true);
        thread.start();
        try {
            task.get(1, TimeUnit.MINUTES);
        } catch (ExecutionException | TimeoutException e) {
            throw new AssertionError("Failed with " + use, e);
        }
    }
}
