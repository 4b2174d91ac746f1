package dev.ebbstore.internal.access;

/** Stops trying a short cut that keeps failing, and tries it again less and less often. For one thread at a time. */
final class Backoff {
    private static final int FAILURES_BEFORE_PAUSE = 4;
    private static final int MOST_DOUBLINGS = 8;

    /** In a row. */
    private int failures;

    /** How many more chances to let pass. */
    private int pause;

    /** Counts one chance to try, and returns whether to take it. */
    boolean allows() {
        if (pause == 0) {
            return true;
        }
        pause--;
        return false;
    }

    void succeeded() {
        failures = 0;
    }

    void failed() {
        failures = Math.min(failures + 1, FAILURES_BEFORE_PAUSE + MOST_DOUBLINGS);
        pause = failures < FAILURES_BEFORE_PAUSE ? 0 : 1 << (failures - FAILURES_BEFORE_PAUSE);
    }
}
