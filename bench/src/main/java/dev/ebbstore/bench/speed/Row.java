package dev.ebbstore.bench.speed;

import dev.ebbstore.bench.harness.Json;
import dev.ebbstore.bench.peers.PeerKind;

/**
 * One kind of work, in the order in which rows run. Reads come before writes. Large transactions come after small
 * ones, because they leave LMDB a long free list that slows its commits. Churn comes last, because it changes the keys.
 */
enum Row {
    SIZE(Suite.LONGS, "Bytes an entry after loading random 64-bit keys and values"),
    GET(Suite.LONGS, "Get a uniformly chosen key, 1,024 in one snapshot"),
    GET_BATCH(Suite.LONGS, "Get 64 keys a call; a store without such a call loops"),
    SNAPSHOT_GET(Suite.LONGS, "Open a snapshot, get one key, close it"),
    SCAN(Suite.LONGS, "Read every key and value in order, in the store's fastest way; per entry"),
    CURSOR(Suite.LONGS, "The same scan through Ebbstore's cursor; per entry"),
    YCSB_C(Suite.LONGS, "YCSB C on two threads: all reads, Zipfian"),
    PUT_1(Suite.LONGS, "Overwrite a uniformly chosen key, one put a transaction"),
    YCSB_B(Suite.LONGS, "YCSB B on two threads: 5% overwrites, each its own transaction"),
    YCSB_A(Suite.LONGS, "YCSB A on two threads: 50% overwrites, each its own transaction"),
    LATENCY(Suite.LONGS, "A fixed-rate reader's p99.9 in the median round, beside a writer at full speed"),
    PUT_1000(Suite.LONGS, "Overwrite uniformly chosen keys, 1,000 puts a transaction; per put"),
    CHURN(Suite.LONGS, "Insert a new key and remove the oldest, in one transaction"),
    DENSE_SIZE(Suite.DENSE, "Bytes an entry after loading dense keys, and values below 2^31"),
    WORDS_GET(Suite.WORDS, "Get a word and copy out its 8-byte value, 1,024 in one snapshot"),
    WORDS_PUT_1(Suite.WORDS, "Overwrite a word's value, one put a transaction"),
    WORDS_PUT_1000(Suite.WORDS, "Overwrite words' values, 1,000 puts a transaction; per put"),
    RECORDS_GET(Suite.RECORDS, "Get a 24-byte key and copy out its 100-byte value, 1,024 in one snapshot"),
    RECORDS_PUT_1(Suite.RECORDS, "Overwrite a 100-byte value, one put a transaction"),
    RECORDS_PUT_1000(Suite.RECORDS, "Overwrite 100-byte values, 1,000 puts a transaction; per put"),
    CACHE_MISS(Suite.MACHINE, "One dependent load from a random cache line, among 16 bytes an entry"),
    PLAIN_PASS(Suite.MACHINE, "Read the same pairs from one flat buffer; per entry"),
    LATENCY_CONTROL(Suite.MACHINE, "The latency row without a store, beside a thread that only spins"),
    ALLOC_FREE(Suite.ALLOCATOR, "Allocate and free 512 bytes, 4,096 blocks at a time"),
    ALLOC_REMOTE_FREE(Suite.ALLOCATOR, "Allocate 512 bytes while another thread frees them"),
    ALLOC_COLLECT(Suite.ALLOCATOR, "Build a tree of 1,057 tuples and collect it from its root; per tuple");

    final Suite suite;
    final String description;

    Row(Suite suite, String description) {
        this.suite = suite;
        this.description = description;
    }

    /** The name in filters, tables and JSON. */
    String id() {
        return Json.spell(this);
    }

    /** Whether a store can do this row at all. */
    boolean supports(PeerKind peer) {
        return switch (suite) {
            case LONGS, DENSE -> this != CURSOR || peer == PeerKind.EBBSTORE;
            case WORDS, RECORDS -> peer.hasBytes();
            case MACHINE, ALLOCATOR -> peer == PeerKind.EBBSTORE;
        };
    }

    /** Whether a store does this row when none is named: the slow loads are spent only where a target needs them. */
    boolean runsByDefault(PeerKind peer) {
        boolean needsEveryPeer = switch (this) {
            case SIZE, SCAN, YCSB_A, YCSB_B, YCSB_C, LATENCY -> true;
            default -> false;
        };
        return switch (suite) {
            case LONGS, WORDS -> supports(peer) && (needsEveryPeer || peer.hasBytes());
            case RECORDS -> peer == PeerKind.EBBSTORE || peer == PeerKind.LMDB;
            case DENSE, MACHINE, ALLOCATOR -> peer == PeerKind.EBBSTORE;
        };
    }

    /** Whether the result is in bytes. All others are in nanoseconds. */
    boolean isSize() {
        return this == SIZE || this == DENSE_SIZE;
    }

    boolean isLatency() {
        return this == LATENCY || this == LATENCY_CONTROL;
    }

    String unit() {
        return isSize() ? " B" : " ns";
    }
}
