package dev.ebbstore.bench.data;

/** The YCSB core workloads that only read and update. */
public enum YcsbWorkload {
    A(0.5),
    B(0.05),
    C(0);

    private final double updateShare;

    YcsbWorkload(double updateShare) {
        this.updateShare = updateShare;
    }

    /** Returns the share of requests that are updates, from 0 to 1. */
    public double updateShare() {
        return updateShare;
    }
}
