package dev.ebbstore;

import dev.ebbstore.alloc.HeapUsage;
import dev.ebbstore.alloc.OutOfSpaceException;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.TimeUnit;

/** Explains a lack of memory: what was needed, which limit refused it, and what would help. */
final class Shortage {
    private Shortage() {}

    static StoreFullException atOpen(String name, OutOfSpaceException cause) {
        return new StoreFullException(
                format("Store \"%s\" cannot open: %,d bytes needed. ", name, cause.neededBytes()) + jvmLimit(cause),
                cause);
    }

    static StoreFullException of(Engine engine, OutOfSpaceException cause, boolean removing) {
        engine.refusals.incrementAndGet();
        boolean byJvm = cause.getCause() != null;
        HeapUsage usage = engine.heap.usage();
        String figures = format(
                "Store \"%s\" is full: %,d bytes needed, %,d of %,d reserved. ",
                engine.name, cause.neededBytes(), usage.reservedBytes(), usage.maxBytes());
        String holders = holders(engine);
        String remedy = (holders.isEmpty() ? "Remove" : "Close them, remove")
                + (removing
                        ? " fewer entries in one transaction, clear() a map, or raise "
                        : " entries, write fewer in one transaction, or raise ")
                + (byJvm ? "that limit." : "maxBytes.")
                + (removing ? " A removal copies before it frees, and frees nothing that a map's copy shares." : "");
        return new StoreFullException(
                figures + (byJvm ? jvmLimit(cause) + " " : "") + holders + remedy + scatter(usage) + backlog(engine),
                cause);
    }

    /** Two algorithms keep versions that nobody reads, and a transaction that fails frees none of them. */
    private static String backlog(Engine engine) {
        int old = engine.liveVersions.get() - 1;
        boolean lags = engine.reclamation == Reclamation.HAZARD_POINTERS || engine.reclamation == Reclamation.EPOCHS;
        return lags && old > 0
                ? format(" Under %s, only later commits free the %,d old version(s).", engine.reclamation, old)
                : "";
    }

    /** A slab serves one size, so a store can be full for one size while much of it is free. */
    private static String scatter(HeapUsage usage) {
        long free = usage.sum(sizeClass -> sizeClass.freeSlots() * sizeClass.slotBytes());
        return free < usage.reservedBytes() / 10
                ? ""
                : format(" %,d bytes are free in slots of other sizes, which compact() may regain.", free);
    }

    private static String jvmLimit(OutOfSpaceException cause) {
        return "The JVM refused more memory (" + cause.getCause() + "); its limit is -XX:MaxDirectMemorySize.";
    }

    private static String holders(Engine engine) {
        long current = engine.commits.get();
        List<Slot> behind = engine.slots.open().stream()
                .filter(slot -> !slot.isWriter && slot.version < current)
                .toList();
        if (behind.isEmpty()) {
            return "";
        }
        long now = System.nanoTime();
        long oldest = behind.stream()
                .mapToLong(slot -> now - slot.openedAtNanos)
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
