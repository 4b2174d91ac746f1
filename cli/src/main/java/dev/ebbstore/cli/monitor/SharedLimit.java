package dev.ebbstore.cli.monitor;

import static dev.ebbstore.cli.monitor.Figure.BUDGET_BYTES;
import static dev.ebbstore.cli.monitor.Figure.LIMIT_BYTES;
import static dev.ebbstore.cli.monitor.Figure.LIVE_BYTES;
import static dev.ebbstore.cli.monitor.Figure.RESERVED_BYTES;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;

/**
 * A limit on several stores together: a budget, or the memory of the process. The components' names are those of the
 * JSON.
 *
 * @param kind a name of {@code MemoryLimit}
 * @param name that of a budget, if the engine tells it, and otherwise empty
 * @param limitBytes the most that the stores may reserve together
 * @param largest the name of the store that has reserved most
 */
record SharedLimit(
        String kind,
        String name,
        long limitBytes,
        long reservedBytes,
        long liveBytes,
        int stores,
        String largest,
        long largestReservedBytes,
        long largestLiveBytes) {

    private static final String BUDGET = "BUDGET";

    /** Every budget, and the limit of the process if it binds some store. No store reports that limit otherwise. */
    static List<SharedLimit> among(List<StoreReading> stores) {
        List<SharedLimit> limits = new ArrayList<>();
        stores.stream()
                .filter(store ->
                        !store.budgetName().isEmpty() || store.limitedBy().equals(BUDGET))
                // Kafka Streams always has a budget, which is this large when none is set.
                .filter(store -> store.getOrZero(BUDGET_BYTES) != Long.MAX_VALUE)
                .collect(groupingBy(
                        store -> List.of(store.budgetName(), store.getOrZero(BUDGET_BYTES)),
                        LinkedHashMap::new,
                        toList()))
                .values()
                .forEach(members -> limits.add(of(BUDGET, members.get(0), members)));
        stores.stream()
                .filter(store -> !List.of("MAX_BYTES", BUDGET).contains(store.limitedBy()))
                .findFirst()
                .ifPresent(bound -> limits.add(of(bound.limitedBy(), bound, stores)));
        return limits;
    }

    /** Whether this is the limit that the store would meet first. */
    boolean binds(StoreReading store) {
        if (!kind.equals(BUDGET)) {
            return kind.equals(store.limitedBy());
        }
        return store.limitedBy().equals(BUDGET)
                && name.equals(store.budgetName())
                && (name.isEmpty() || limitBytes == store.getOrZero(BUDGET_BYTES));
    }

    /** As in {@code the budget "shop.memory"}. */
    String describe() {
        if (!kind.equals(BUDGET)) {
            return describe(kind);
        }
        return name.isEmpty() ? "a shared budget" : "the budget \"" + name + "\"";
    }

    static String describe(String kind) {
        return switch (kind) {
            case "MAX_BYTES" -> "maxBytes";
            case BUDGET -> "a budget that it shares with other stores";
            case "DIRECT_MEMORY" -> "the JVM's direct memory (-XX:MaxDirectMemorySize)";
            case "CONTAINER" -> "the container's memory";
            case "MACHINE" -> "the machine's memory";
            default -> kind;
        };
    }

    private static SharedLimit of(String kind, StoreReading bound, List<StoreReading> members) {
        long reserved = RESERVED_BYTES.sum(members);
        boolean isNamed = kind.equals(BUDGET) && !bound.budgetName().isEmpty();
        // A store's own figure is what it has reserved, and the room that is left for all.
        long room = bound.get(LIMIT_BYTES) - bound.get(RESERVED_BYTES);
        StoreReading largest = members.stream()
                .max(Comparator.comparingLong(store -> store.get(RESERVED_BYTES)))
                .orElseThrow();
        return new SharedLimit(
                kind,
                isNamed ? bound.budgetName() : "",
                isNamed ? bound.getOrZero(BUDGET_BYTES) : reserved + room,
                reserved,
                LIVE_BYTES.sum(members),
                members.size(),
                largest.name(),
                largest.get(RESERVED_BYTES),
                largest.get(LIVE_BYTES));
    }
}
