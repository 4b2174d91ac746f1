package dev.ebbstore.streams;

import java.time.Instant;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.kstream.Windowed;
import org.apache.kafka.streams.query.Query;
import org.apache.kafka.streams.query.QueryResult;
import org.apache.kafka.streams.query.WindowKeyQuery;
import org.apache.kafka.streams.query.WindowRangeQuery;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.ReadOnlyWindowStore;
import org.apache.kafka.streams.state.WindowStoreIterator;
import org.jspecify.annotations.Nullable;

/** The reads of a window store. */
class WindowReader implements ReadOnlyWindowStore<Bytes, byte[]> {
    final TimedEntries timeline;
    final long windowMillis;

    private final Walk.Reader reader;

    /** Whether Kafka's record cache merges the results with its own, which it can only do in the order of keys. */
    private final BooleanSupplier cached;

    WindowReader(Walk.Reader reader, TimedEntries timeline, long windowMillis, BooleanSupplier cached) {
        this.reader = reader;
        this.timeline = timeline;
        this.windowMillis = windowMillis;
        this.cached = cached;
    }

    WindowReader over(Walk.Reader other) {
        return new WindowReader(other, timeline, windowMillis, cached);
    }

    /** Of duplicates, it gives the last. */
    @Override
    public byte @Nullable [] fetch(Bytes key, long start) {
        if (!timeline.keepsDuplicates()) {
            return timeline.get(reader.source(), timeline.keys.entry(key.get(), start, 0));
        }
        try (WindowStoreIterator<byte[]> duplicates = backwardFetch(key, start, start)) {
            return duplicates.hasNext() ? duplicates.next().value : null;
        }
    }

    public WindowStoreIterator<byte[]> fetch(Bytes key, long from, long to) {
        return valuesOf(key, from, to, true);
    }

    public WindowStoreIterator<byte[]> backwardFetch(Bytes key, long from, long to) {
        return valuesOf(key, from, to, false);
    }

    public KeyValueIterator<Windowed<Bytes>, byte[]> fetch(
            @Nullable Bytes low, @Nullable Bytes high, long from, long to) {
        return windowsOf(low, high, from, to, true);
    }

    public KeyValueIterator<Windowed<Bytes>, byte[]> backwardFetch(
            @Nullable Bytes low, @Nullable Bytes high, long from, long to) {
        return windowsOf(low, high, from, to, false);
    }

    public KeyValueIterator<Windowed<Bytes>, byte[]> fetchAll(long from, long to) {
        return fetch(null, null, from, to);
    }

    public KeyValueIterator<Windowed<Bytes>, byte[]> backwardFetchAll(long from, long to) {
        return backwardFetch(null, null, from, to);
    }

    @Override
    public WindowStoreIterator<byte[]> fetch(Bytes key, Instant from, Instant to) {
        return fetch(key, millis(from), millis(to));
    }

    @Override
    public WindowStoreIterator<byte[]> backwardFetch(Bytes key, Instant from, Instant to) {
        return backwardFetch(key, millis(from), millis(to));
    }

    @Override
    public KeyValueIterator<Windowed<Bytes>, byte[]> fetch(
            @Nullable Bytes low, @Nullable Bytes high, Instant from, Instant to) {
        return fetch(low, high, millis(from), millis(to));
    }

    @Override
    public KeyValueIterator<Windowed<Bytes>, byte[]> backwardFetch(
            @Nullable Bytes low, @Nullable Bytes high, Instant from, Instant to) {
        return backwardFetch(low, high, millis(from), millis(to));
    }

    @Override
    public KeyValueIterator<Windowed<Bytes>, byte[]> fetchAll(Instant from, Instant to) {
        return fetchAll(millis(from), millis(to));
    }

    @Override
    public KeyValueIterator<Windowed<Bytes>, byte[]> backwardFetchAll(Instant from, Instant to) {
        return backwardFetchAll(millis(from), millis(to));
    }

    @Override
    public KeyValueIterator<Windowed<Bytes>, byte[]> all() {
        return fetchAll(0, Long.MAX_VALUE);
    }

    @Override
    public KeyValueIterator<Windowed<Bytes>, byte[]> backwardAll() {
        return backwardFetchAll(0, Long.MAX_VALUE);
    }

    static long millis(Instant time) {
        try {
            return time.toEpochMilli();
        } catch (ArithmeticException e) {
            throw new IllegalArgumentException(time + " does not fit in a long as milliseconds.", e);
        }
    }

    @Nullable
    QueryResult<?> answer(Query<?> query) {
        if (query instanceof WindowKeyQuery<?, ?> one) {
            return QueryResult.forResult(fetch(
                    (Bytes) one.getKey(),
                    one.getTimeFrom().orElseThrow(),
                    one.getTimeTo().orElseThrow()));
        }
        if (query instanceof WindowRangeQuery<?, ?> range && range.getTimeFrom().isPresent()) {
            return QueryResult.forResult(fetchAll(
                    range.getTimeFrom().orElseThrow(), range.getTimeTo().orElseThrow()));
        }
        return null;
    }

    private Values valuesOf(Bytes key, long from, long to, boolean ascending) {
        Span only = Span.only(key);
        Values values = new Values(reader, ascending, now -> timeline.byKey(now, only, from, to, timeline.keys::time));
        values.start();
        return values;
    }

    private Walk<Windowed<Bytes>> windowsOf(
            @Nullable Bytes low, @Nullable Bytes high, long from, long to, boolean ascending) {
        Span keys = Span.between(low, high);
        Walk<Windowed<Bytes>> walk = new Walk.OfWindows<>(reader, ascending, now -> {
            if (low != null || high != null || !timeline.isIndexed()) {
                return timeline.byKey(now, keys, from, to, this::windowOf);
            }
            return cached.getAsBoolean()
                    ? timeline.byKeyThroughIndex(now, from, to, this::windowOf)
                    : timeline.byTime(now, Math.max(from, timeline.firstVisible(now)), to, this::windowOf);
        });
        if (!startsLate()) {
            walk.start();
        }
        return walk;
    }

    /** Whether an iterator over windows sees the writes that come before its first use. */
    boolean startsLate() {
        return false;
    }

    private Windowed<Bytes> windowOf(byte[] entry) {
        return new Windowed<>(
                Bytes.wrap(timeline.keys.key(entry)),
                KafkaInternals.timeWindow(timeline.keys.time(entry), windowMillis));
    }

    private static final class Values extends Walk.OfWindows<Long> implements WindowStoreIterator<byte[]> {
        Values(Reader reader, boolean ascending, Function<Source.Reading, Selection<Long>> select) {
            super(reader, ascending, select);
        }
    }
}
