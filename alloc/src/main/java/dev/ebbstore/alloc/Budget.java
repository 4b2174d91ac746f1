package dev.ebbstore.alloc;

import java.util.concurrent.atomic.AtomicLong;

/** A limit on the chunks of several heaps together. Thread-safe and lock-free. */
public final class Budget {
    private final String name;
    private final AtomicLong claimed = new AtomicLong();
    private volatile long maxBytes;

    public Budget(String name, long maxBytes) {
        this.name = name;
        this.maxBytes = maxBytes;
    }

    public static Budget unlimited() {
        return new Budget("", Long.MAX_VALUE);
    }

    /** Empty for {@link #unlimited}. */
    public String name() {
        return name;
    }

    public long maxBytes() {
        return maxBytes;
    }

    public void setMaxBytes(long bytes) {
        maxBytes = bytes;
    }

    public long claimedBytes() {
        return claimed.get();
    }

    /** Claims {@code wanted} bytes or all that are left, and returns how many. That is zero if fewer than {@code least}. */
    public int claim(int wanted, int least) {
        while (true) {
            long before = claimed.get();
            long bytes = Math.min(wanted, maxBytes - before);
            if (bytes < least) {
                return 0;
            }
            if (claimed.compareAndSet(before, before + bytes)) {
                return (int) bytes;
            }
        }
    }

    public void refund(int bytes) {
        claimed.addAndGet(-bytes);
    }

    /** The limit of a heap that holds {@code ownBytes}, if no other heap grows. */
    public Limit limit(long ownBytes) {
        long total = maxBytes;
        long others = Math.max(0, claimed.get() - ownBytes);
        return new Limit(Limit.Kind.BUDGET, Math.max(ownBytes, total - others), total, null, name);
    }
}
