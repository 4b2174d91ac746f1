package dev.ebbstore.alloc;

import org.jspecify.annotations.Nullable;

/** No slot could be had. It has a cause if the JVM refused memory, and none if the heap's own limit did. */
public final class OutOfSpaceException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final int neededBytes;

    OutOfSpaceException(int neededBytes, @Nullable OutOfMemoryError refusal) {
        super("No room for " + neededBytes + " bytes", refusal);
        this.neededBytes = neededBytes;
    }

    /** The size of the slot that was asked for. */
    public int neededBytes() {
        return neededBytes;
    }
}
