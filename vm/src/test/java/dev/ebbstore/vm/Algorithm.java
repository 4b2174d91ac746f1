package dev.ebbstore.vm;

/** The five algorithms, and what each promises. */
enum Algorithm {
    PSWF,
    PSLF,
    HAZARD_POINTERS,
    EPOCHS,
    RCU;

    /** The second set wraps the timestamp, and in a lone writer's hands makes the all-zero version word. */
    private static final long BEFORE_WRAP = VersionWord.MAX_TIMESTAMP - 1;

    VersionMaintenance create(int maxProcesses, long root) {
        return switch (this) {
            case PSWF -> new Pswf(maxProcesses, root);
            case PSLF -> new Pslf(maxProcesses, root);
            case HAZARD_POINTERS -> new HazardPointers(maxProcesses, root);
            case EPOCHS -> new Epochs(maxProcesses, root);
            case RCU -> new Rcu(maxProcesses, root);
        };
    }

    VersionMaintenance create(int maxProcesses, long root, Words.Memory memory) {
        return switch (this) {
            case PSWF -> new Pswf(maxProcesses, root, BEFORE_WRAP, memory);
            case PSLF -> new Pslf(maxProcesses, root, BEFORE_WRAP, memory);
            case HAZARD_POINTERS -> new HazardPointers(maxProcesses, root, memory);
            case EPOCHS -> new Epochs(maxProcesses, root, memory);
            case RCU -> new Rcu(maxProcesses, root, memory);
        };
    }

    boolean isPrecise() {
        return this != HAZARD_POINTERS && this != EPOCHS;
    }

    boolean writerWaits() {
        return this == RCU;
    }
}
