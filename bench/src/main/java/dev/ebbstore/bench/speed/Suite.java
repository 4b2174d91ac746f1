package dev.ebbstore.bench.speed;

/** A data set. It is loaded once for each store, and all its rows run in that JVM. */
enum Suite {
    LONGS("random long pairs"),
    DENSE("dense long pairs"),
    WORDS("words as keys"),
    RECORDS("24-byte keys, 100-byte values"),
    MACHINE("the machine's limits"),
    ALLOCATOR("the allocator alone");

    final String title;

    Suite(String title) {
        this.title = title;
    }
}
