package dev.ebbstore.vm;

/**
 * {@link Pswf} without helping from set: precise, safe and lock-free.
 *
 * <p>Acquire is lock-free: it tries again for as long as sets keep overtaking it. Set and release are wait-free and
 * take O(P) steps. At most P + 1 versions are uncollected.
 */
public final class Pslf extends PreciseMaintenance {
    /** Makes an instance with 1 to {@link #MAX_PROCESSES} slots. */
    public Pslf(int maxProcesses, long initialRoot) {
        this(maxProcesses, initialRoot, 0, Words.Memory.HEAP);
    }

    Pslf(int maxProcesses, long initialRoot, long firstTimestamp, Words.Memory memory) {
        super(maxProcesses, initialRoot, firstTimestamp, memory);
    }

    @Override
    boolean helpAcquires(long held) {
        return true;
    }
}
