package dev.ebbstore.streams;

import static dev.ebbstore.streams.WindowReader.millis;

import java.time.Instant;
import java.util.function.Function;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.kstream.Windowed;
import org.apache.kafka.streams.query.Query;
import org.apache.kafka.streams.query.QueryResult;
import org.apache.kafka.streams.query.WindowRangeQuery;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.ReadOnlySessionStore;
import org.jspecify.annotations.Nullable;

/** The reads of a session store. A search takes the earliest end and the latest start. */
class SessionReader implements ReadOnlySessionStore<Bytes, byte[]> {
    final TimedEntries timeline;

    private final Walk.Reader reader;

    SessionReader(Walk.Reader reader, TimedEntries timeline) {
        this.reader = reader;
        this.timeline = timeline;
    }

    @Override
    public byte @Nullable [] fetchSession(Bytes key, long start, long end) {
        return timeline.get(reader.source(), timeline.keys.entry(key.get(), end, start));
    }

    @Override
    public KeyValueIterator<Windowed<Bytes>, byte[]> findSessions(Bytes key, long end, long start) {
        return find(Span.only(key), end, start, true);
    }

    @Override
    public KeyValueIterator<Windowed<Bytes>, byte[]> backwardFindSessions(Bytes key, long end, long start) {
        return find(Span.only(key), end, start, false);
    }

    @Override
    public KeyValueIterator<Windowed<Bytes>, byte[]> findSessions(
            @Nullable Bytes low, @Nullable Bytes high, long end, long start) {
        return find(Span.between(low, high), end, start, true);
    }

    @Override
    public KeyValueIterator<Windowed<Bytes>, byte[]> backwardFindSessions(
            @Nullable Bytes low, @Nullable Bytes high, long end, long start) {
        return find(Span.between(low, high), end, start, false);
    }

    @Override
    public byte @Nullable [] fetchSession(Bytes key, Instant start, Instant end) {
        return fetchSession(key, millis(start), millis(end));
    }

    @Override
    public KeyValueIterator<Windowed<Bytes>, byte[]> findSessions(Bytes key, Instant end, Instant start) {
        return findSessions(key, millis(end), millis(start));
    }

    @Override
    public KeyValueIterator<Windowed<Bytes>, byte[]> backwardFindSessions(Bytes key, Instant end, Instant start) {
        return backwardFindSessions(key, millis(end), millis(start));
    }

    @Override
    public KeyValueIterator<Windowed<Bytes>, byte[]> findSessions(
            @Nullable Bytes low, @Nullable Bytes high, Instant end, Instant start) {
        return findSessions(low, high, millis(end), millis(start));
    }

    @Override
    public KeyValueIterator<Windowed<Bytes>, byte[]> backwardFindSessions(
            @Nullable Bytes low, @Nullable Bytes high, Instant end, Instant start) {
        return backwardFindSessions(low, high, millis(end), millis(start));
    }

    @Override
    public KeyValueIterator<Windowed<Bytes>, byte[]> fetch(Bytes key) {
        return findSessions(key, 0, Long.MAX_VALUE);
    }

    @Override
    public KeyValueIterator<Windowed<Bytes>, byte[]> backwardFetch(Bytes key) {
        return backwardFindSessions(key, 0, Long.MAX_VALUE);
    }

    @Override
    public KeyValueIterator<Windowed<Bytes>, byte[]> fetch(@Nullable Bytes low, @Nullable Bytes high) {
        return findSessions(low, high, 0, Long.MAX_VALUE);
    }

    @Override
    public KeyValueIterator<Windowed<Bytes>, byte[]> backwardFetch(@Nullable Bytes low, @Nullable Bytes high) {
        return backwardFindSessions(low, high, 0, Long.MAX_VALUE);
    }

    /** In the order of their ends if the store is indexed. */
    public KeyValueIterator<Windowed<Bytes>, byte[]> findSessions(long earliestEnd, long latestEnd) {
        return walk(
                true,
                now -> timeline.isIndexed()
                        ? timeline.byTime(now, earliestEnd, latestEnd, this::sessionOf)
                        : timeline.byKey(now, Span.between(null, null), earliestEnd, latestEnd, this::sessionOf));
    }

    @Nullable
    QueryResult<?> answer(Query<?> query) {
        return query instanceof WindowRangeQuery<?, ?> range && range.getKey().isPresent()
                ? QueryResult.forResult(fetch((Bytes) range.getKey().orElseThrow()))
                : null;
    }

    private Walk<Windowed<Bytes>> find(Span keys, long earliestEnd, long latestStart, boolean ascending) {
        Function<byte[], @Nullable Windowed<Bytes>> begunInTime =
                entry -> timeline.keys.sessionStart(entry) <= latestStart ? sessionOf(entry) : null;
        return walk(ascending, now -> timeline.byKey(now, keys, earliestEnd, Long.MAX_VALUE, begunInTime));
    }

    private Walk<Windowed<Bytes>> walk(boolean ascending, Function<Source.Reading, Selection<Windowed<Bytes>>> select) {
        Walk<Windowed<Bytes>> walk = new Walk.OfWindows<>(reader, ascending, select);
        walk.start();
        return walk;
    }

    private Windowed<Bytes> sessionOf(byte[] entry) {
        TimedKeys keys = timeline.keys;
        return new Windowed<>(
                Bytes.wrap(keys.key(entry)), KafkaInternals.sessionWindow(keys.sessionStart(entry), keys.time(entry)));
    }
}
