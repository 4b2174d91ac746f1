package dev.ebbstore.bench.footprint;

/** The moments at which a store's memory is measured. */
enum Phase {
    LOADED("after loading"),
    CHURNED("after churn"),
    HELD("snapshot held"),
    RELEASED("snapshot closed");

    final String label;

    Phase(String label) {
        this.label = label;
    }
}
