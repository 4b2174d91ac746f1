package dev.ebbstore.cli.monitor;

import static dev.ebbstore.cli.Formats.bytes;
import static dev.ebbstore.cli.Formats.count;
import static dev.ebbstore.cli.monitor.Figure.LIMIT_BYTES;
import static dev.ebbstore.cli.monitor.Figure.MAX_OPEN_VIEWS;
import static dev.ebbstore.cli.monitor.Figure.SPARE_VIEWS;
import static dev.ebbstore.cli.monitor.Figure.VIEW_REFUSALS;

import java.util.List;
import java.util.Optional;

/** Whether a store takes writes. If it does not, {@code cause} says why and what would help, in whole sentences. */
record Health(State state, String cause) {
    static final Health LIVE = new Health(State.LIVE, "");
    static final Health CLOSED = new Health(State.CLOSED, "");

    /** More than the room that a full store keeps for removals. */
    private static final long AMPLE_BYTES = 2 << 20;

    /** The worst comes first. */
    enum State {
        FAILED,
        FULL,
        OUT_OF_VIEWS,
        WRITE_TOO_LARGE,
        LIVE,
        CLOSED;

        boolean refusesWrites() {
            return compareTo(OUT_OF_VIEWS) <= 0;
        }
    }

    /** What a store has refused lately. Where some writes still succeed, one reading does not show that. */
    record Refused(boolean memory, boolean views) {}

    static Health of(StoreReading store, List<SharedLimit> limits, Refused lately) {
        if (!store.failure().isEmpty()) {
            return new Health(State.FAILED, store.failure());
        }
        if (lately.views() || (store.getOrZero(VIEW_REFUSALS) > 0 && store.getOrZero(SPARE_VIEWS) == 0)) {
            return new Health(
                    State.OUT_OF_VIEWS,
                    "Snapshots, transactions and clients have reached its maxOpenViews of "
                            + count(store.getOrZero(MAX_OPEN_VIEWS)) + ". Close some, or raise maxOpenViews.");
        }
        if (!store.refusingWrites() && !lately.memory()) {
            return LIVE;
        }
        Optional<SharedLimit> shared =
                limits.stream().filter(limit -> limit.binds(store)).findFirst();
        long limit = shared.map(SharedLimit::limitBytes).orElse(store.get(LIMIT_BYTES));
        long room = store.get(LIMIT_BYTES) - store.occupiedBytes();
        String raise = howToRaise(store);
        if (isAmple(room, limit)) {
            String cause = "A write did not fit, though " + bytes(room) + " of the " + bytes(limit)
                    + " limit is free. Write less in one transaction, or " + raise + ".";
            return lately.memory() ? new Health(State.WRITE_TOO_LARGE, cause) : LIVE;
        }
        String source = shared.map(SharedLimit::describe).orElse(SharedLimit.describe(store.limitedBy()));
        return new Health(
                State.FULL,
                "Changes find no memory within the " + bytes(limit) + " limit set by " + source + ". "
                        + shared.map(found -> nameLargest(found, store)).orElse("")
                        + "Close old snapshots, remove entries, or " + raise + ".");
    }

    /** Whether ordinary writes still fit, so that the store is not full, whatever it has refused. */
    private static boolean isAmple(long room, long limit) {
        return room >= Math.min(limit / 2, Math.max(limit / 8, AMPLE_BYTES));
    }

    private static String nameLargest(SharedLimit limit, StoreReading store) {
        if (limit.stores() == 1) {
            return "";
        }
        String who = limit.largest().equals(store.name()) ? "this one" : "\"" + limit.largest() + "\"";
        boolean isMostlyFree = limit.largestLiveBytes() < limit.largestReservedBytes() / 2;
        return "Of the " + count(limit.stores()) + " stores that share it, " + who + " holds most: "
                + bytes(limit.largestReservedBytes())
                + (isMostlyFree ? ", much of which compact() would give back. " : ". ");
    }

    private static String howToRaise(StoreReading store) {
        return switch (store.limitedBy()) {
            case "MAX_BYTES" -> "raise maxBytes";
            case "BUDGET" -> "raise the budget";
            case "DIRECT_MEMORY" -> "raise -XX:MaxDirectMemorySize";
            case "CONTAINER" -> "give the container more memory or lower -Xmx";
            case "MACHINE" -> "free some of the machine's memory or lower -Xmx";
            default -> "raise that limit";
        };
    }
}
