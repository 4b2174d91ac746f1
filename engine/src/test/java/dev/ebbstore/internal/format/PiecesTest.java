package dev.ebbstore.internal.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.management.ThreadMXBean;
import dev.ebbstore.Aggregate;
import dev.ebbstore.Codecs;
import dev.ebbstore.Internals;
import dev.ebbstore.LongMap;
import dev.ebbstore.OrderedMap;
import dev.ebbstore.Snapshot;
import dev.ebbstore.Store;
import dev.ebbstore.StoreException;
import dev.ebbstore.StreamReplication;
import dev.ebbstore.Transaction;
import dev.ebbstore.alloc.Ref;
import dev.ebbstore.internal.access.Access;
import dev.ebbstore.internal.io.RecordInput;
import dev.ebbstore.internal.io.RecordOutput;
import dev.ebbstore.testing.Contents;
import dev.ebbstore.testing.Stores;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The records of checkpoints and logs, without the files around them. */
class PiecesTest {
    private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();

    @RegisterExtension
    final Stores stores = new Stores();

    private final Store store = stores.open();
    private final Random random = new Random(1);
    private final List<byte[]> records = new ArrayList<>();
    private final Output output = new Output();
    private DeltaWriter writer;
    private long writtenWork;

    @ParameterizedTest
    @ValueSource(ints = {1, 7, 65_535})
    void columnsAndPatchesComeBackWhereverTheBlocksEnd(int blockBytes) {
        LongMap numbers = store.longMap("numbers", Aggregate.SUM);
        OrderedMap<byte[], byte[]> files = store.map("files", Codecs.BYTES, Codecs.BYTES);
        OrderedMap<byte[], Long> counts = store.map("counts", Codecs.BYTES, Codecs.LONG);
        store.write(tx -> LongStream.of(Long.MIN_VALUE, -1, 0, Long.MAX_VALUE).forEach(n -> numbers.put(tx, n, ~n)));
        for (int round = 0; round < 60; round++) {
            int changes = round % 20 == 0 ? 1500 : 30;
            log(tx -> {
                for (int i = 0; i < changes; i++) {
                    numbers.put(tx, random.nextInt(20_000), random.nextLong() >> random.nextInt(64));
                    numbers.remove(tx, random.nextInt(20_000));
                    files.put(tx, key(), bytes(random.nextInt(1 << random.nextInt(11))));
                    files.remove(tx, key());
                    counts.put(tx, key(), (long) random.nextInt(3));
                }
            });
        }
        Store loaded = load(blockBytes, maps -> assertThat(maps.work()).isEqualTo(writtenWork));
        assertThat(Contents.of(loaded)).isEqualTo(Contents.of(store));
        assertThat(loaded.stats().liveBytes()).isLessThan(store.stats().liveBytes() * 102 / 100);
    }

    @Test
    void scatteredChangesCostTheReaderTheirLeavesAndNoBranch() {
        LongMap map = store.longMap("map");
        long[] keys = LongStream.range(0, 100_000).toArray();
        store.write(tx -> map.putAll(tx, keys, keys, Long::sum));
        log(tx -> {
            map.put(tx, 1, 2);
        });
        long before = writtenWork;
        log(tx -> random.longs(100, 0, keys.length).forEach(key -> map.put(tx, key, -1)));
        assertThat(writtenWork - before).isLessThan(250);
        assertThat(records.get(records.size() - 1).length).isLessThan(1000);
        assertThat(Contents.of(load(100, maps -> {}))).isEqualTo(Contents.of(store));
    }

    @Test
    void theWorkOfARecordCountsItsLargeValues() {
        OrderedMap<Long, byte[]> map = store.map("map", Codecs.LONG, Codecs.BYTES);
        log(tx -> map.put(tx, 1L, new byte[1 << 20]));
        assertThat(writtenWork).isBetween(1024L, 1050L);
    }

    @Test
    void noReaderOrWriterHasAWholeValueOnTheJavaHeap() {
        OrderedMap<Long, byte[]> map = store.map("map", Codecs.LONG, Codecs.BYTES);
        byte[] value = bytes(6 << 20);
        log(tx -> LongStream.range(0, 5).forEach(key -> map.put(tx, key, key == 2 ? value : new byte[1])));
        try (Snapshot before = store.snapshot()) {
            log(tx -> map.put(tx, 3L, value));
            log(tx -> map.put(tx, 9L, value));
            ByteArrayOutputStream messages = new ByteArrayOutputStream(30 << 20);
            try (Snapshot after = store.snapshot()) {
                assertAllocatesLittle(() -> {
                    StreamReplication.writeSnapshot(before, messages);
                    StreamReplication.writeDiff(before, after, messages);
                });
            }
            ByteArrayInputStream in = new ByteArrayInputStream(messages.toByteArray());
            Store follower = stores.open();
            assertAllocatesLittle(() -> StreamReplication.apply(
                    in, follower, StreamReplication.apply(in, follower, StreamReplication.NO_VERSION)));
            assertHasValues(follower, value);
        }
        Store[] loaded = new Store[1];
        assertAllocatesLittle(() -> loaded[0] = load(65_535, maps -> {}));
        assertHasValues(loaded[0], value);
    }

    /** A snapshot with the map "m" (016d), of codecs "b" (0162) or "long" (046c6f6e67), and then its pieces. */
    @ParameterizedTest
    @CsvSource({
        "01 046c6f6e67 046c6f6e67 00 08 41, the length of a column is 65",
        "01 046c6f6e67 046c6f6e67 00 08 02 00 0009, the width of a column is 9",
        "01 046c6f6e67 046c6f6e67 00 08 02 00 0000 0000, are out of order",
        "01 046c6f6e67 046c6f6e67 00 08 02 feffffffffffffffff01 0200 0000, are out of order",
        "01 046c6f6e67 046c6f6e67 00 08 01 04 0000 0000 08 01 04 0000 0000, are out of order",
        "01 046c6f6e67 046c6f6e67 00 0a 08 00 10 01 01 06 00 0b, are out of order",
        "01 046c6f6e67 046c6f6e67 00 18, has no meaning",
        "03 0162 0162 00 08 02 0200 0200 6162, the shared start of a key is 1",
        "03 0162 0162 00 08 01 0000 824000, the length of a key is 4097",
        "03 0162 0162 00 08 02 0000 0200 6261 0000, are out of order",
        "03 0162 0162 00 08 02 0000 0200 6161 0000, are out of order",
        "03 0162 0162 00 08 01 0000 0200 61 0100, the length of a value is 18446744073709551615",
        "03 0162 0162 00 08 02 0000 0200 6162 808080800800, ends in the middle"
    })
    void wrongPiecesAreRefusedAndLeakNothing(String pieces, String cause) {
        records.add(HexFormat.of().parseHex(("010100 0101016d" + pieces).replace(" ", "")));
        assertThatThrownBy(() -> load(100, maps -> {}))
                .isInstanceOfSatisfying(
                        StoreException.class, e -> assertThat(e.kind()).isEqualTo(StoreException.Kind.DAMAGED))
                .hasMessageContaining(cause);
    }

    @Test
    void aForgedByteIsRefusedOrLoadsSoundly() {
        OrderedMap<byte[], byte[]> files = store.map("files", Codecs.BYTES, Codecs.BYTES);
        for (int changes : new int[] {90, 8}) {
            log(tx -> random.ints(changes, 0, 30).forEach(n -> files.put(tx, key(), bytes(n == 0 ? 520 : 1))));
        }
        int refused = 0;
        for (int round = 0; round < 150; round++) {
            byte[] record = records.get(round % 2);
            int at = random.nextInt(Math.min(record.length, 300));
            byte kept = record[at];
            record[at] ^= (byte) (1 << random.nextInt(8));
            try {
                load(100, maps -> {});
            } catch (StoreException e) {
                refused++;
            }
            record[at] = kept;
            Stores.verifyAndClose(lastLoaded);
        }
        assertThat(refused).isBetween(15, 135);
    }

    private static void assertHasValues(Store loaded, byte[] value) {
        OrderedMap<Long, byte[]> map = loaded.map("map", Codecs.LONG, Codecs.BYTES);
        for (long key : new long[] {2, 3, 9}) {
            assertThat(Arrays.equals(loaded.read(now -> map.get(now, key)), value))
                    .isTrue();
        }
    }

    private static void assertAllocatesLittle(Runnable work) {
        long before = THREADS.getCurrentThreadAllocatedBytes();
        work.run();
        assertThat(THREADS.getCurrentThreadAllocatedBytes() - before).isLessThan(3 << 20);
    }

    private byte[] key() {
        byte[] key = new byte[random.nextInt(12)];
        for (int i = 0; i < key.length; i++) {
            key[i] = (byte) (random.nextBoolean() ? 0 : 0x80);
        }
        return key;
    }

    private byte[] bytes(int length) {
        byte[] bytes = new byte[length];
        random.nextBytes(bytes);
        return bytes;
    }

    /** Commits, and writes a record: a snapshot the first time, and then a diff. */
    private void log(Consumer<Transaction> change) {
        try (Snapshot before = store.snapshot()) {
            store.write(change);
            try (Snapshot after = store.snapshot();
                    Access old = Internals.of(before).enter();
                    Access now = Internals.of(after).enter()) {
                boolean isFirst = writer == null;
                writer = isFirst ? new DeltaWriter(output, now.catalog, MapIds.AS_IN_MEMORY, Ref.NULL) : writer;
                writtenWork += writer.write(isFirst ? Ref.NULL : old.base(), now.base());
                records.add(output.take());
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    }

    private Store lastLoaded;

    private Store load(int blockBytes, Consumer<LoadedMaps> check) {
        lastLoaded = stores.open(builder -> builder.jmx(false).maxOpenViews(2));
        lastLoaded.write(tx -> {
            try (Access access = Internals.of(tx).enter();
                    LoadedMaps maps = new LoadedMaps(access)) {
                maps.load("The records", () -> records.forEach(record -> maps.apply(new Input(record, blockBytes))));
                check.accept(maps);
            }
        });
        return lastLoaded;
    }

    private static final class Output extends RecordOutput {
        private final ByteArrayOutputStream bytes = new ByteArrayOutputStream();

        Output() {
            super(0, 0);
        }

        @Override
        protected void flush() {
            bytes.write(block, 0, position);
            position = 0;
        }

        byte[] take() {
            flush();
            byte[] record = bytes.toByteArray();
            bytes.reset();
            return record;
        }
    }

    private static final class Input extends RecordInput {
        private final int blockBytes;

        Input(byte[] record, int blockBytes) {
            super("The record", 0);
            this.block = record;
            this.blockBytes = blockBytes;
        }

        @Override
        protected boolean nextBlock() {
            limit = Math.min(block.length, position + blockBytes);
            return position < limit;
        }
    }
}
