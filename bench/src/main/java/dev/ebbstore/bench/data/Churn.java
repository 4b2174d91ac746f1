package dev.ebbstore.bench.data;

/** Replaces a data set's keys one by one, oldest first, so that its size stays the same. For one thread. */
public final class Churn {
    private final LongData data;
    private long replaced;

    /** Starts from the data set as it is loaded. */
    public Churn(LongData data) {
        this.data = data;
    }

    /** Returns the key to remove in this step. */
    public long oldestKey() {
        return data.key(replaced);
    }

    /** Returns the key to insert in this step. */
    public long freshKey() {
        return data.key(replaced + data.size());
    }

    /** Moves to the next step. */
    public void advance() {
        replaced++;
    }
}
