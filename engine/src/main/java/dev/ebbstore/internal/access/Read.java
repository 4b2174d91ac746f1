package dev.ebbstore.internal.access;

/** What a read has learnt about a key or a range, and so what another commit must not have changed. */
public enum Read {
    /** Which keys there are. */
    KEYS,

    /** Which keys there are, and their values. */
    ENTRIES,

    /** How many keys a range has. */
    COUNT,

    /** The aggregate of a range's values. */
    AGGREGATE
}
