package dev.ebbstore.bench.data;

/** Keys that arrive in order, like timestamps: about 1,000 apart, and never evenly. */
public enum KeySeries {
    /** Each key is above all before it. */
    RISING,
    /** Each key is below all before it. */
    FALLING,
    /** Eight rising series take turns, each in a range of its own. */
    INTERLEAVED;

    private static final int SERIES = 8;
    private static final int RANGE_BITS = 56;
    private static final int STEP_BITS = 10;

    /** Returns the key that arrives at a position. */
    public long key(long position) {
        return switch (this) {
            case RISING -> time(position);
            case FALLING -> -time(position);
            case INTERLEAVED -> interleaved(SERIES, position);
        };
    }

    /** Returns the key that arrives at a position when so many rising series alternate. There are at most 128. */
    public static long interleaved(int series, long position) {
        return ((position % series) << RANGE_BITS) + time(position / series);
    }

    private static long time(long step) {
        return (step << STEP_BITS) + (LongData.scramble(step) >>> (Long.SIZE - STEP_BITS));
    }
}
