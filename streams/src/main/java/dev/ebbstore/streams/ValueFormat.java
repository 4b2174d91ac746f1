package dev.ebbstore.streams;

/** What a store's values hold. It has the names of {@code DslStoreFormat}, which Kafka lacks before 4.3. */
enum ValueFormat {
    PLAIN,
    TIMESTAMPED,
    HEADERS;

    static ValueFormat timestampedIf(boolean timestamped) {
        return timestamped ? TIMESTAMPED : PLAIN;
    }
}
