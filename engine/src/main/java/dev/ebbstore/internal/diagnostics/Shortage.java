package dev.ebbstore.internal.diagnostics;

import dev.ebbstore.Reclamation;
import dev.ebbstore.StoreFullException;
import dev.ebbstore.alloc.Heap;
import dev.ebbstore.alloc.HeapUsage;
import dev.ebbstore.alloc.Limit;
import dev.ebbstore.alloc.OutOfSpaceException;
import dev.ebbstore.internal.access.Refusals;
import dev.ebbstore.internal.api.Failures;
import dev.ebbstore.internal.version.Versions;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.TimeUnit;

/** Explains a lack of memory: what was needed, which limit refused it, and what would help. */
public final class Shortage implements Refusals {
    private static final String COPIES = " A removal copies before it frees, and frees nothing that a map's copy"
            + " shares. If the map has a copy, clear() the copy: the map keeps its entries.";

    private final String name;
    private final Heap heap;
    private final Versions versions;
    private final OpenViews openViews;
    private volatile Refusal latest = new Refusal(-1, 0);

    /** The state of the store when a change was refused. */
    private record Refusal(long version, long maxBytes) {}

    public Shortage(String name, Heap heap, Versions versions, OpenViews openViews) {
        this.name = name;
        this.heap = heap;
        this.versions = versions;
        this.openViews = openViews;
    }

    public static StoreFullException atOpen(String name, OutOfSpaceException cause) {
        return Failures.full(
                format("Store \"%s\" cannot open: %,d bytes needed. ", name, cause.neededBytes())
                        + describe(cause.limit()) + "Close another store, or " + howToRaise(cause.limit()) + ".",
                cause);
    }

    /** Whether a change was refused, with no commit and no higher limit since. */
    public boolean isRefusing() {
        Refusal refusal = latest;
        return refusal.version() == versions.current() && refusal.maxBytes() == heap.maxBytes();
    }

    @Override
    public StoreFullException explain(OutOfSpaceException cause, boolean removing) {
        latest = new Refusal(versions.current(), heap.maxBytes());
        Limit limit = cause.limit();
        HeapUsage usage = heap.usage();
        String figures = format(
                "Store \"%s\" is full: %,d bytes needed, %,d of %,d reserved. ",
                name, cause.neededBytes(), usage.reservedBytes(), limit.bytes());
        String holders = holders();
        String remedy = (holders.isEmpty() ? "Remove" : "Close them, remove")
                + (removing
                        ? " fewer entries in one transaction, or "
                        : " entries, write fewer in one transaction, or ")
                + howToRaise(limit) + "." + (removing ? COPIES : "");
        return Failures.full(figures + describe(limit) + holders + remedy + scatter(usage) + backlog(), cause);
    }

    /** Two algorithms keep versions that nobody reads, and a transaction that fails frees none of them. */
    private String backlog() {
        int old = versions.live() - 1;
        boolean lags =
                versions.reclamation == Reclamation.HAZARD_POINTERS || versions.reclamation == Reclamation.EPOCHS;
        return lags && old > 0
                ? format(" Under %s, only later commits free the %,d old version(s).", versions.reclamation, old)
                : "";
    }

    /** A slab serves one size, so a store can be full for one size while much of it is free. */
    private static String scatter(HeapUsage usage) {
        long free = usage.sum(sizeClass -> sizeClass.freeSlots() * sizeClass.slotBytes());
        return free < usage.reservedBytes() / 10
                ? ""
                : format(" %,d bytes are free in slots of other sizes, which compact() may regain.", free);
    }

    /** A sentence on a limit that the user did not set on the store. */
    private static String describe(Limit limit) {
        if (limit.refusal() != null) {
            String reason = limit.refusal().getMessage();
            return limit.kind() == Limit.Kind.DIRECT_MEMORY
                    ? "The JVM refused more memory (" + reason + "); its limit is -XX:MaxDirectMemorySize. "
                    : "The system refused more memory (" + reason + "). ";
        }
        return switch (limit.kind()) {
            case MAX_BYTES -> "";
            case BUDGET ->
                format("It shares the %,d bytes of %s with other stores. ", limit.totalBytes(), limit.name());
            case DIRECT_MEMORY ->
                format(
                        "Other stores and buffers, and room for file I/O, take the rest of the JVM's direct memory"
                                + " (limit: %d bytes, set by -XX:MaxDirectMemorySize). ",
                        limit.totalBytes());
            case CONTAINER, MACHINE ->
                format(
                        "The rest of the %s's %,d bytes is kept for the JVM, whose Java heap may grow to %,d, and for"
                                + " other stores and processes. ",
                        limit.kind().name().toLowerCase(Locale.ROOT),
                        limit.totalBytes(),
                        Runtime.getRuntime().maxMemory());
        };
    }

    private static String howToRaise(Limit limit) {
        return switch (limit.kind()) {
            case MAX_BYTES -> "raise maxBytes";
            case BUDGET -> "raise " + limit.name();
            case DIRECT_MEMORY -> "raise that limit";
            case CONTAINER -> "lower -Xmx or give the container more memory";
            case MACHINE -> "lower -Xmx or give the process more memory";
        };
    }

    private String holders() {
        long current = versions.current();
        List<OpenViews.Reading> behind = openViews
                .read()
                .filter(view -> !view.isTransaction() && view.version() < current)
                .toList();
        if (behind.isEmpty()) {
            return "";
        }
        long now = System.nanoTime();
        long oldest = behind.stream()
                .mapToLong(view -> now - view.openedAtNanos())
                .max()
                .orElseThrow();
        return format(
                "%,d open %s old versions alive (the oldest for %,d s). ",
                behind.size(),
                behind.size() == 1 ? "snapshot keeps" : "snapshots keep",
                TimeUnit.NANOSECONDS.toSeconds(oldest));
    }

    @SuppressWarnings("AnnotateFormatMethod") // The annotation would be a dependency.
    private static String format(String pattern, Object... figures) {
        return String.format(Locale.ROOT, pattern, figures);
    }
}
