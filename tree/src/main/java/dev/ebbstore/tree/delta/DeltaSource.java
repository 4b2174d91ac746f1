package dev.ebbstore.tree.delta;

/**
 * A tree that the reader of a {@link TreeDelta} has already, and so can take entries from.
 *
 * @param name what the reader knows it by
 * @param root borrowed
 */
public record DeltaSource(long name, long root) {}
