package dev.ebbstore.alloc;

/** No slot could be had. It has a cause if the JVM or the system refused memory. */
public final class OutOfSpaceException extends RuntimeException {
    private static final long serialVersionUID = 2L;

    private final int neededBytes;
    private final Limit limit;

    public OutOfSpaceException(int neededBytes, Limit limit) {
        super("No room for " + neededBytes + " bytes", limit.refusal());
        this.neededBytes = neededBytes;
        this.limit = limit;
    }

    /** The size of the slot that was asked for. */
    public int neededBytes() {
        return neededBytes;
    }

    /** What kept the heap from growing. */
    public Limit limit() {
        return limit;
    }
}
