package dev.ebbstore.internal.access;

/**
 * Tells a writer that repeats failed transactions how far one got. A commit can throw after it has published, and must
 * not be repeated then. Reusable, on one thread.
 */
public final class Attempt {
    private boolean trial;
    private boolean published;
    private long endedAtNanos;

    /** A trial that fails will be repeated in another form, so it counts as neither a refusal nor a rollback. */
    public void reset(boolean asTrial) {
        trial = asTrial;
        published = false;
    }

    public boolean hasPublished() {
        return published;
    }

    /** When the transaction had done its work, before any wait for the disk. */
    public long endedAtNanos() {
        return endedAtNanos;
    }

    boolean isTrial() {
        return trial;
    }

    void published() {
        published = true;
    }

    void ended() {
        endedAtNanos = System.nanoTime();
    }
}
