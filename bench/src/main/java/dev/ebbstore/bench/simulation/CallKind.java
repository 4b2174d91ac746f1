package dev.ebbstore.bench.simulation;

/** The calls of version maintenance for which the paper proves bounds. */
public enum CallKind {
    ACQUIRE,
    SET,
    RELEASE
}
