package dev.ebbstore;

/** How closely a store watches its snapshots, transactions and clients. */
public enum ViewTracking {
    /** One that is dropped without being closed stays open, and shows only in {@link MemoryStats#views}. */
    OFF,

    /**
     * One that is dropped without being closed is reported through {@link System.Logger} and closed, some time after
     * the garbage collector has found it. This costs a small object each, and nothing for a {@link Client}'s views.
     */
    LEAKS,

    /** As {@link #LEAKS}, and every view records where it was opened. That takes microseconds, and allocates. */
    STACKS
}
