package dev.ebbstore.misuse;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.ebbstore.Codec;
import dev.ebbstore.Codecs;
import dev.ebbstore.LongCursor;
import dev.ebbstore.LongDiff;
import dev.ebbstore.LongKeyCursor;
import dev.ebbstore.LongKeyMap;
import dev.ebbstore.LongMap;
import dev.ebbstore.Snapshot;
import dev.ebbstore.Store;
import dev.ebbstore.testing.Background;
import dev.ebbstore.testing.Stores;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A cursor or diff is for one thread. Several may get a muddle from it, but never from outside its version. */
class SharedCursorTest {
    private static final int ENTRIES = 200_000;
    private static final int KEYS = 120;
    private static final int LARGE = 1000;

    @RegisterExtension
    final Stores stores = new Stores();

    @Test
    void threadsThatShareADiffTakeEachDifferenceOnce() {
        Store store = stores.open();
        LongMap map = store.longMap("map");
        try (Snapshot before = store.snapshot()) {
            long[] keys = LongStream.range(0, ENTRIES).toArray();
            store.write(tx -> map.putAll(tx, keys, keys, Long::sum));
            try (Snapshot after = store.snapshot()) {
                for (int round = 0; round < 3; round++) {
                    LongDiff diff = map.diff(before, after);
                    LongAdder taken = new LongAdder();
                    Background.runAll(4, thread -> {
                        while (diff.next()) {
                            taken.increment();
                        }
                    });
                    assertThat(taken.sum()).isEqualTo(ENTRIES);
                }
            }
        }
    }

    @Test
    void aCursorRefusesASecondThreadWhileTheFirstIsInside() {
        AtomicReference<Runnable> whileDecoding = new AtomicReference<>(() -> {});
        Codec<String> codec = Codecs.mapped(
                "pausing",
                Codecs.STRING,
                text -> {
                    whileDecoding.getAndSet(() -> {}).run();
                    return text;
                },
                text -> text);
        Store store = stores.open();
        LongKeyMap<String> map = LongKeyMap.of(store.map("map", Codecs.LONG, codec));
        store.write(tx -> map.put(tx, 1, "one"));
        try (Snapshot now = store.snapshot()) {
            LongKeyCursor<String> cursor = map.cursor(now, 0, 9);
            assertThat(cursor.next()).isTrue();
            List<Throwable> refusals = new ArrayList<>();
            whileDecoding.set(() -> new Background(() -> {
                        refusals.add(catchThrowable(cursor::next));
                        refusals.add(catchThrowable(cursor::key));
                        refusals.add(catchThrowable(cursor::value));
                        refusals.add(catchThrowable(() -> cursor.seek(now, 0, 9)));
                    })
                    .finish());
            assertThat(cursor.value()).isEqualTo("one");
            assertThat(refusals)
                    .hasSize(4)
                    .allSatisfy(refusal -> assertThat(refusal)
                            .isInstanceOf(IllegalStateException.class)
                            .hasMessageContaining("one thread at a time"));
            assertThat(cursor.next()).isFalse();
        }
    }

    /** Whether the threads ever meet depends on the scheduler. Either way, they may only be refused. */
    @Test
    void threadsThatStepOneCursorAreAtWorstRefused() {
        Store store = stores.open();
        LongMap map = store.longMap("map");
        long[] keys = LongStream.range(0, ENTRIES).toArray();
        store.write(tx -> map.putAll(tx, keys, keys, Long::sum));
        try (Snapshot now = store.snapshot()) {
            AtomicReference<LongCursor> shared = new AtomicReference<>(map.cursor(now));
            Background.runAll(4, thread -> {
                for (int step = 0, refused = 0; step < 1_000_000 && refused < 100; step++) {
                    try {
                        if (step % 10_000 == 0 || !shared.get().next()) {
                            shared.set(map.cursor(now));
                        }
                    } catch (IllegalStateException refusal) {
                        assertThat(refusal).hasMessageContaining("one thread at a time");
                        refused++;
                    }
                }
            });
            LongCursor cursor = shared.get().seek(now, 7, 7);
            assertThat(cursor.next()).isTrue();
            assertThat(cursor.value()).isEqualTo(7);
        }
    }

    /** Each thread seeks the one cursor in its own snapshot, which it then closes, so that its version is freed. */
    @Test
    void threadsThatSeekOneCursorInTheirOwnViewsReadOnlyWholeValues() {
        Store store = stores.open();
        LongKeyMap<byte[]> map = LongKeyMap.of(store.map("map", Codecs.LONG, Codecs.BYTES));
        store.write(tx -> LongStream.range(0, KEYS).forEach(key -> map.put(tx, key, valueOf(key))));
        LongKeyCursor<byte[]> shared;
        try (Snapshot now = store.snapshot()) {
            shared = map.cursor(now, 0, KEYS);
        }
        Background.runAll(4, thread -> {
            byte[] into = new byte[LARGE];
            for (int round = 0; round < 6_000; round++) {
                long first = ThreadLocalRandom.current().nextInt(KEYS);
                try (Snapshot now = store.snapshot()) {
                    store.write(tx -> map.put(tx, first, valueOf(first)));
                    shared.seek(now, first, KEYS);
                    for (int step = 0; step < 20 && shared.next(); step++) {
                        byte[] value = step % 4 == 0 ? shared.value() : Arrays.copyOf(into, shared.readValue(into));
                        if (!Arrays.equals(value, valueOf(value[0]))) {
                            throw new AssertionError("A muddled value: " + Arrays.toString(value));
                        }
                    }
                } catch (IllegalStateException refusal) {
                    assertThat(refusal).hasMessageFindingMatch("one thread at a time|is closed|at no entry");
                }
            }
        });
        try (Snapshot now = store.snapshot()) {
            shared.seek(now, 0, KEYS);
            for (long key = 0; key < KEYS; key++) {
                assertThat(shared.next()).isTrue();
                assertThat(shared.value()).isEqualTo(valueOf(key));
            }
        }
    }

    /** All bytes are the key, and the length follows from it. */
    private static byte[] valueOf(long key) {
        byte[] value = new byte[key % 5 == 0 ? LARGE : 1 + (int) key];
        Arrays.fill(value, (byte) key);
        return value;
    }
}
