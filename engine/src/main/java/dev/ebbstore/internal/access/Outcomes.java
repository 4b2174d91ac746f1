package dev.ebbstore.internal.access;

import java.util.concurrent.atomic.AtomicLong;

/** Counts the ways in which transactions did not commit. Thread-safe. */
public final class Outcomes {
    public final AtomicLong conflicts = new AtomicLong();
    public final AtomicLong rollbacks = new AtomicLong();
    public final AtomicLong refusals = new AtomicLong();

    /** Views and clients that could not open, because {@code maxOpenViews} were open already. */
    public final AtomicLong viewRefusals = new AtomicLong();
}
