package dev.ebbstore.internal.batch;

import java.util.concurrent.atomic.AtomicLong;

/** Shows other threads whether a batcher's thread is getting anywhere. */
final class BatchProgress {
    private final AtomicLong steps = new AtomicLong();
    private volatile long givenUpAt = -1;

    /** For the batcher's thread only. */
    void step() {
        steps.setOpaque(steps.getPlain() + 1);
    }

    long steps() {
        return steps.getOpaque();
    }

    void giveUp() {
        givenUpAt = steps();
    }

    /** Whether someone has given up waiting, and nothing has happened since. */
    boolean isKnownToBeStuck() {
        return givenUpAt == steps();
    }
}
