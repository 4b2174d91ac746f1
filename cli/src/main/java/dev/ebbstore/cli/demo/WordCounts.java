package dev.ebbstore.cli.demo;

import dev.ebbstore.Aggregate;
import dev.ebbstore.ByteSink;
import dev.ebbstore.ByteSource;
import dev.ebbstore.Client;
import dev.ebbstore.Codec;
import dev.ebbstore.Codecs;
import dev.ebbstore.Cursor;
import dev.ebbstore.LongMap;
import dev.ebbstore.MapInfo;
import dev.ebbstore.OrderedMap;
import dev.ebbstore.ReadView;
import dev.ebbstore.Snapshot;
import dev.ebbstore.Store;
import dev.ebbstore.Transaction;
import java.nio.ByteBuffer;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.stream.LongStream;

/** Two maps that change together. In every version, the counts in one add up to the total in the other. */
final class WordCounts {
    static final String COUNTS_MAP = "counts";

    private static final String TOTALS_MAP = "totals";
    private static final long TOTAL_KEY = 0;
    private static final Comparator<Entry> COMMONEST_FIRST =
            Comparator.comparingLong(Entry::count).reversed().thenComparing(Entry::word);

    record Entry(String word, long count) {}

    /** Writes the same bytes as {@link Codecs#STRING}, under the same name, from a buffer that can be used again. */
    private static final class Utf8 implements Codec<ByteBuffer> {
        @Override
        public String name() {
            return Codecs.STRING.name();
        }

        @Override
        public void encode(ByteBuffer word, ByteSink out) {
            Codecs.BYTE_BUFFER.encode(word, out);
        }

        @Override
        public ByteBuffer decode(ByteSource in) {
            return Codecs.BYTE_BUFFER.decode(in);
        }
    }

    /** Boxed once, since {@code put} takes a {@link Long} and nearly all counts are this small. */
    private final Long[] smallCounts = LongStream.range(0, 4096).boxed().toArray(Long[]::new);

    private final ByteBuffer countBuffer = ByteBuffer.allocate(Long.BYTES);
    private final OrderedMap<String, Long> counts;
    private final OrderedMap<ByteBuffer, Long> countsByBytes;
    private final LongMap totals;

    WordCounts(Store store) {
        counts = store.map(COUNTS_MAP, Codecs.STRING, Aggregate.SUM);
        countsByBytes = store.map(COUNTS_MAP, new Utf8(), Aggregate.SUM);
        totals = store.longMap(TOTALS_MAP);
    }

    /** Tells whether the store has no maps but these two. */
    static boolean hasNoOtherMaps(Store store) {
        try (Snapshot now = store.snapshot()) {
            return now.maps().stream().allMatch(WordCounts::isOwn);
        }
    }

    private static boolean isOwn(MapInfo map) {
        return switch (map.name()) {
            case COUNTS_MAP ->
                map.keyCodec().equals(Codecs.STRING.name())
                        && map.aggregate().equals(Optional.of(Aggregate.SUM.name()));
            case TOTALS_MAP ->
                map.kind() == MapInfo.Kind.LONG_MAP && map.aggregate().isEmpty();
            default -> false;
        };
    }

    /** Counts the words in one transaction. Only one thread may call this. */
    void add(Client client, WordBatch batch) {
        try (Transaction tx = client.begin()) {
            for (int i = 0; i < batch.distinct(); i++) {
                ByteBuffer word = batch.word(i);
                boolean isNew = countsByBytes.read(tx, word, countBuffer.array(), 0) < 0;
                long count = batch.times(i) + (isNew ? 0 : decode(countBuffer));
                countsByBytes.put(
                        tx, word, count < smallCounts.length ? smallCounts[(int) count] : Long.valueOf(count));
            }
            totals.put(tx, TOTAL_KEY, total(tx) + batch.size());
            tx.commit();
        }
    }

    long total(ReadView view) {
        return totals.getOrDefault(view, TOTAL_KEY, 0);
    }

    long distinct(ReadView view) {
        return counts.size(view);
    }

    /** The sum of all counts, as the tree's nodes keep it. */
    long sumByAggregate(ReadView view) {
        return counts.aggregate(view);
    }

    /** The sum of all counts, from a visit to each. */
    long sumByScan(ReadView view) {
        long sum = 0;
        ByteBuffer count = ByteBuffer.allocate(Long.BYTES);
        Cursor<String, Long> cursor = counts.cursor(view);
        while (cursor.next()) {
            cursor.readValue(count.array(), 0);
            sum += decode(count);
        }
        return sum;
    }

    List<Entry> commonest(ReadView view, int limit) {
        PriorityQueue<Entry> best = new PriorityQueue<>(COMMONEST_FIRST.reversed());
        Cursor<String, Long> cursor = counts.cursor(view);
        while (cursor.next()) {
            best.add(new Entry(cursor.key(), cursor.value()));
            if (best.size() > limit) {
                best.remove();
            }
        }
        return best.stream().sorted(COMMONEST_FIRST).toList();
    }

    /** {@link Codecs#LONG} flips the sign bit, so that its bytes sort as the numbers do. */
    private static long decode(ByteBuffer count) {
        return count.getLong(0) ^ Long.MIN_VALUE;
    }
}
