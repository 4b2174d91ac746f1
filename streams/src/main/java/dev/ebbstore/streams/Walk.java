package dev.ebbstore.streams;

import dev.ebbstore.Cursor;
import java.util.ArrayDeque;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.apache.kafka.streams.KeyValue;
import org.jspecify.annotations.Nullable;

/**
 * An iterator that sees one state from its start to its end. It copies entries out in batches, so that it holds no lock
 * between calls, and one that fits in its first batch keeps nothing in the store. For one thread, but any may close it.
 */
class Walk<K> implements KafkaInternals.Managed<K> {
    private static final int FIRST_BATCH = 16;
    private static final int LARGEST_BATCH = 256;
    private static final int BATCH_BYTES = 64 << 10;

    private final Reader reader;
    private final boolean ascending;
    private final Function<Source.Reading, Selection<K>> select;
    private final IteratorLeaks.Watch watch;
    private final ArrayDeque<KeyValue<K, byte[]>> batch = new ArrayDeque<>();
    private final ArrayDeque<Span> spansLeft = new ArrayDeque<>(4);
    private @Nullable Selection<K> selection;
    private Runnable onClose = () -> {};
    private int batchSize = FIRST_BATCH;
    private int entriesAllowed;
    private long bytesAllowed;

    /** What a store's read methods work from. */
    record Reader(Source source, Supplier<IteratorLeaks.Watch> watches) {}

    Walk(Reader reader, boolean ascending, Function<Source.Reading, Selection<K>> select) {
        this.reader = reader;
        this.ascending = ascending;
        this.select = select;
        this.watch = reader.watches().get();
    }

    /** Fixes the state that it sees. Without this, the first call of {@link #hasNext} does. */
    final void start() {
        try (Source.Reading now = reader.source().open()) {
            Selection<K> selected = select.apply(now);
            selection = selected;
            selected.spans().forEach(ascending ? spansLeft::addLast : spansLeft::addFirst);
            fill(selected, now);
            if (!spansLeft.isEmpty()) {
                watch.hold(now.keep());
            }
        } catch (RuntimeException | Error e) {
            close();
            throw e;
        }
    }

    @Override
    public boolean hasNext() {
        watch.requireOpen();
        if (selection == null) {
            start();
        }
        while (batch.isEmpty() && !spansLeft.isEmpty()) {
            try (Source.Contents kept = watch.open()) {
                fill(Objects.requireNonNull(selection), kept);
            } catch (IllegalStateException e) {
                watch.requireOpen();
                throw e;
            }
            if (spansLeft.isEmpty()) {
                watch.release();
            }
        }
        return !batch.isEmpty();
    }

    @Override
    public final KeyValue<K, byte[]> next() {
        requireNext();
        return batch.removeFirst();
    }

    @Override
    public final K peekNextKey() {
        requireNext();
        return batch.getFirst().key;
    }

    @Override
    public final void close() {
        watch.close();
        onClose.run();
    }

    @Override
    public final void onClose(Runnable action) {
        onClose = action;
    }

    private void requireNext() {
        if (!hasNext()) {
            throw new NoSuchElementException();
        }
    }

    private void fill(Selection<K> selected, Source.Contents from) {
        entriesAllowed = batchSize;
        bytesAllowed = BATCH_BYTES;
        batchSize = Math.min(2 * batchSize, LARGEST_BATCH);
        ByteMap.Visitor visitor = (key, at) -> take(selected, from, key, at);
        while (!spansLeft.isEmpty() && from.map().scan(from.view(), spansLeft.getFirst(), ascending, visitor)) {
            spansLeft.removeFirst();
        }
    }

    private boolean take(Selection<K> selected, Source.Contents from, byte[] stored, Cursor<byte[], byte[]> at) {
        if (entriesAllowed-- == 0 || bytesAllowed <= 0) {
            spansLeft.addFirst(spansLeft.removeFirst().from(stored, ascending));
            return false;
        }
        K key = selected.keyOf().apply(stored);
        if (key != null) {
            UnaryOperator<byte[]> valueKey = selected.valueKey();
            byte[] value = valueKey == null
                    ? at.value()
                    : Objects.requireNonNull(from.map().get(from.view(), valueKey.apply(stored)));
            batch.addLast(KeyValue.pair(key, value));
            bytesAllowed -= stored.length + (long) value.length;
        }
        return true;
    }

    /** Kafka's contract for windows and sessions is that closing the store ends their iterators quietly. */
    static class OfWindows<K> extends Walk<K> {
        OfWindows(Reader reader, boolean ascending, Function<Source.Reading, Selection<K>> select) {
            super(reader, ascending, select);
        }

        @Override
        public final boolean hasNext() {
            return !super.watch.isClosed() && super.hasNext();
        }
    }
}
