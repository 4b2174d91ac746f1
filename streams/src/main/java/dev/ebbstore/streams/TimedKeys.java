package dev.ebbstore.streams;

import java.nio.ByteBuffer;
import java.util.Arrays;
import org.apache.kafka.streams.errors.ProcessorStateException;

/**
 * The stored keys of a window or session store.
 *
 * <pre>
 * entry   stem (8) | key | time (8) | tail
 * index   stem (8) | time (8) | tail | key
 *
 *            time    tail
 * windows    start   the number of a duplicate, or zero (4)
 * sessions   end     start (8)
 * </pre>
 *
 * The stem is the number of the time's segment, doubled, plus one in the index, with the sign bit flipped. So expiry
 * removes one range. After its stem an entry has its key in the changelog, which puts entries in the order that Kafka's
 * record cache expects when it merges them with its own. A key's entries can then have those of a longer key between
 * them, so a scan checks each key that it meets.
 */
record TimedKeys(int tailBytes, long segmentMillis) {
    private static final int STEM = ByteMap.STEM;

    long segment(long time) {
        return Math.floorDiv(time, segmentMillis);
    }

    /** The last time in the same segment, for a time that is not negative. */
    long endOfSegment(long time) {
        return time + Math.min(segmentMillis - 1 - time % segmentMillis, Long.MAX_VALUE - time);
    }

    byte[] startOfSegment(long time) {
        return withStem(time, false, 0).array();
    }

    /** The first time in the segment of a stored key, or {@link Long#MIN_VALUE} if that is negative. */
    long startOfSegmentOf(byte[] stored) {
        long segment = (ByteBuffer.wrap(stored).getLong() ^ Long.MIN_VALUE) >> 1;
        return segment < 0 ? Long.MIN_VALUE : segment * segmentMillis;
    }

    byte[] entry(byte[] key, long time, long tail) {
        ByteBuffer stored =
                withStem(time, false, key.length + suffixBytes()).put(key).putLong(time);
        return (tailBytes == Long.BYTES ? stored.putLong(tail) : stored.putInt((int) tail)).array();
    }

    byte[] entryOfLogged(byte[] logged) {
        if (logged.length < suffixBytes()) {
            throw new ProcessorStateException("A changelog has a key of " + logged.length
                    + " bytes, too short for a window or a session. It was written for another kind of store.");
        }
        return withStem(time(logged), false, logged.length).put(logged).array();
    }

    void setDuplicate(byte[] entry, int number) {
        ByteBuffer.wrap(entry).putInt(entry.length - tailBytes, number);
    }

    byte[] key(byte[] entry) {
        return Arrays.copyOfRange(entry, STEM, entry.length - suffixBytes());
    }

    boolean hasKeyIn(byte[] entry, Span keys) {
        return keys.contains(entry, STEM, entry.length - suffixBytes());
    }

    long time(byte[] entry) {
        return ByteBuffer.wrap(entry).getLong(entry.length - suffixBytes());
    }

    long sessionStart(byte[] entry) {
        return ByteBuffer.wrap(entry).getLong(entry.length - Long.BYTES);
    }

    byte[] indexOf(byte[] entry) {
        int keyEnd = entry.length - suffixBytes();
        return withStem(time(entry), true, entry.length - STEM)
                .put(entry, keyEnd, suffixBytes())
                .put(entry, STEM, keyEnd - STEM)
                .array();
    }

    byte[] entryOf(byte[] index) {
        int keyStart = STEM + suffixBytes();
        return withStem(ByteBuffer.wrap(index).getLong(STEM), false, index.length - STEM)
                .put(index, keyStart, index.length - keyStart)
                .put(index, STEM, suffixBytes())
                .array();
    }

    /** Has the entries of some keys between two times of one segment, and maybe others. */
    Span entries(Span keys, long from, long to) {
        byte[] low = keys.low();
        byte[] high = keys.high();
        if (low != null && Arrays.equals(low, high)) {
            return new Span(entry(low, from, 0), entry(low, to, -1));
        }
        return new Span(
                low == null
                        ? startOfSegment(from)
                        : withStem(from, false, low.length).put(low).array(),
                high == null ? withStem(to, true, 0).array() : lastEntryUpTo(high, to));
    }

    /** Has exactly the index's keys between two times of one segment. */
    Span index(long from, long to) {
        return new Span(
                withStem(from, true, Long.BYTES).putLong(from).array(),
                withStem(to, true, Long.BYTES).putLong(to + 1).array());
    }

    /** The entries of a key's prefix may come after its own, since their time is compared with the rest of the key. */
    private byte[] lastEntryUpTo(byte[] key, long time) {
        byte[] own = entry(key, time, -1);
        byte[] last = own;
        int suffix = own.length - suffixBytes();
        int end = key.length;
        for (int length = 0; length < end; length++) {
            int at = STEM + length;
            if (Arrays.compareUnsigned(own, suffix, own.length, own, at, at + suffixBytes()) > 0) {
                byte[] ofPrefix = entry(Arrays.copyOf(key, length), time, -1);
                last = Arrays.compareUnsigned(ofPrefix, last) > 0 ? ofPrefix : last;
                // A longer prefix that reaches past this suffix is below it.
                end = Math.min(end, length + suffixBytes());
            }
        }
        return last;
    }

    private int suffixBytes() {
        return Long.BYTES + tailBytes;
    }

    private ByteBuffer withStem(long time, boolean inIndex, int moreBytes) {
        return ByteBuffer.allocate(STEM + moreBytes).putLong((2 * segment(time) + (inIndex ? 1 : 0)) ^ Long.MIN_VALUE);
    }
}
