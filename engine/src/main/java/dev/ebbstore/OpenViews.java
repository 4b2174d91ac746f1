package dev.ebbstore;

import java.lang.invoke.VarHandle;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Describes the open views without touching them. Wait-free. */
final class OpenViews {
    private static final int PROCESS_BITS = 17;

    /** Their frames are the same in every stack. */
    private static final Set<String> PLUMBING = Stream.of(Slot.class, Engine.class, Leaks.class)
            .map(Class::getName)
            .collect(Collectors.toUnmodifiableSet());

    private OpenViews() {}

    /** A slot's fields, as they were while one view was open in it. */
    record Reading(
            long id,
            boolean isWriter,
            long base,
            long version,
            long openedAtNanos,
            String thread,
            @Nullable Throwable origin) {
        MemoryStats.View describe(Engine engine) {
            return new MemoryStats.View(
                    id,
                    isWriter ? "transaction" : "snapshot",
                    version,
                    TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - openedAtNanos),
                    Math.max(0, engine.commits.get() - version),
                    thread,
                    stackOf(origin));
        }
    }

    /** By id, oldest first. */
    static Map<Long, MemoryStats.View> of(Engine engine) {
        Map<Long, MemoryStats.View> views = new LinkedHashMap<>();
        read(engine)
                .sorted(Comparator.comparingLong(Reading::openedAtNanos))
                .forEachOrdered(view -> views.put(view.id(), view.describe(engine)));
        return Collections.unmodifiableMap(views);
    }

    static Stream<Reading> read(Engine engine) {
        return engine.slots.open().stream()
                .map(slot -> read(slot, slot.gate.ticket()))
                .filter(Objects::nonNull);
    }

    /** Returns null unless the view with this ticket is open. */
    static @Nullable Reading read(Slot slot, long ticket) {
        Thread thread = slot.thread;
        Reading reading = new Reading(
                Gate.generation(ticket) << PROCESS_BITS | slot.process,
                slot.isWriter,
                slot.base,
                slot.version,
                slot.openedAtNanos,
                thread == null ? "" : nameOf(thread),
                slot.origin);
        // Without the fence, a field could be read after the check, and so belong to a later view.
        VarHandle.acquireFence();
        return Gate.isOpen(ticket) && slot.gate.admits(ticket) ? reading : null;
    }

    static long oldestAgeMillis(Map<Long, MemoryStats.View> views) {
        return views.values().stream()
                .mapToLong(MemoryStats.View::ageMillis)
                .max()
                .orElse(0);
    }

    /** Virtual threads have no name by default. */
    static String nameOf(Thread thread) {
        return thread.getName().isEmpty() ? "#" + thread.getId() : thread.getName();
    }

    static String stackOf(@Nullable Throwable origin) {
        return origin == null
                ? ""
                : Arrays.stream(origin.getStackTrace())
                        .dropWhile(frame -> PLUMBING.contains(frame.getClassName()))
                        .map(StackTraceElement::toString)
                        .collect(Collectors.joining("\n"));
    }
}
