package dev.ebbstore.cli.monitor;

import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;

/** The numeric attributes that the page and the tables use. {@code MAX_BYTES} is {@code MaxBytes} in JMX, {@code maxBytes} in JSON. */
enum Figure {
    MAX_BYTES,
    LIMIT_BYTES,
    RESERVED_BYTES,
    LIVE_BYTES,
    FREE_BYTES,
    OVERHEAD_BYTES,
    PEAK_BYTES,
    ALLOCATED_BYTES,
    RECLAIMED_BYTES,
    LIVE_TUPLES,
    ALLOCATED_TUPLES,
    RECLAIMED_TUPLES,
    COMMITS,
    CONFLICTS,
    ROLLBACKS,
    REFUSALS,
    BATCHES,
    QUEUED_UPDATES,
    LIVE_VERSIONS,
    OPEN_VIEWS,
    OLDEST_VIEW_AGE_MILLIS,
    UNFREED_VERSIONS,
    MAX_OPEN_VIEWS,
    SPARE_VIEWS,
    VIEW_REFUSALS,
    BUDGET_BYTES,
    UNSYNCED_COMMITS,
    LOG_BYTES,
    FORCES,
    FORCE_MICROS,
    LONGEST_FORCE_MICROS,
    CHECKPOINT_AGE_MILLIS;

    /** Those that mean nothing for a store in memory. */
    static final Set<Figure> OF_DISK = Set.copyOf(EnumSet.range(UNSYNCED_COMMITS, CHECKPOINT_AGE_MILLIS));

    final String key = camelCase(name());

    /** Whether a store of an earlier release may lack it. */
    boolean isOptional() {
        return compareTo(UNFREED_VERSIONS) >= 0;
    }

    String attribute() {
        return name().charAt(0) + key.substring(1);
    }

    long sum(List<StoreReading> stores) {
        return stores.stream().mapToLong(store -> store.get(this)).sum();
    }

    static String camelCase(String constant) {
        return Pattern.compile("_(.)")
                .matcher(constant.toLowerCase(Locale.ROOT))
                .replaceAll(letter -> letter.group(1).toUpperCase(Locale.ROOT));
    }
}
