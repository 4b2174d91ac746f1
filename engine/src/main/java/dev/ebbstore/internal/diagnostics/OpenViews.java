package dev.ebbstore.internal.diagnostics;

import dev.ebbstore.MemoryStats;
import dev.ebbstore.internal.sync.Gate;
import dev.ebbstore.internal.version.ProcessTable;
import dev.ebbstore.internal.version.Versions;
import dev.ebbstore.internal.view.View;
import dev.ebbstore.internal.view.ViewProcess;
import java.lang.invoke.VarHandle;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Describes the open views without touching them. Wait-free, and O(views and clients that are open now). */
public final class OpenViews {
    /** A view's id has its process's number in these low bits. */
    private static final int NUMBER_BITS = 17;

    private final ProcessTable<ViewProcess> processes;
    private final Versions versions;

    /** A process's fields, as they were while one view was open in it. */
    public record Reading(
            long id,
            boolean isTransaction,
            long base,
            long version,
            long openedAtNanos,
            String thread,
            @Nullable Throwable origin) {}

    public OpenViews(ProcessTable<ViewProcess> processes, Versions versions) {
        this.processes = processes;
        this.versions = versions;
    }

    /** By id, oldest first. */
    public Map<Long, MemoryStats.View> describeAll() {
        Map<Long, MemoryStats.View> views = new LinkedHashMap<>();
        read().sorted(Comparator.comparingLong(Reading::openedAtNanos))
                .forEachOrdered(view -> views.put(view.id(), describe(view)));
        return Collections.unmodifiableMap(views);
    }

    public Stream<Reading> read() {
        return processes.inUse().stream()
                .map(process -> read(process, process.ticket()))
                .filter(Objects::nonNull);
    }

    /** Returns null if the view is closed. */
    public static @Nullable Reading read(View view) {
        return read(view.process, view.ticket());
    }

    /** Returns null unless the view with this ticket is open. Any thread may ask. */
    static @Nullable Reading read(ViewProcess process, long ticket) {
        Thread user = process.thread();
        Reading reading = new Reading(
                Gate.generation(ticket) << NUMBER_BITS | process.number,
                process.isTransaction(),
                process.base(),
                process.version(),
                process.openedAtNanos(),
                user == null ? "" : nameOf(user),
                process.origin());
        // Without the fence, a field could be read after the check, and so belong to a later view.
        VarHandle.acquireFence();
        return Gate.isOpen(ticket) && process.admits(ticket) ? reading : null;
    }

    MemoryStats.View describe(Reading view) {
        return new MemoryStats.View(
                view.id(),
                view.isTransaction() ? "transaction" : "snapshot",
                view.version(),
                TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - view.openedAtNanos()),
                Math.max(0, versions.current() - view.version()),
                view.thread(),
                stackOf(view.origin()));
    }

    /** Virtual threads have no name by default. */
    static String nameOf(Thread thread) {
        return thread.getName().isEmpty() ? "#" + thread.getId() : thread.getName();
    }

    /** Without the frames that open views, which are the same in every stack. */
    static String stackOf(@Nullable Throwable origin) {
        return origin == null
                ? ""
                : Arrays.stream(origin.getStackTrace())
                        .dropWhile(frame -> isOwn(frame.getClassName()))
                        .map(StackTraceElement::toString)
                        .collect(Collectors.joining("\n"));
    }

    private static boolean isOwn(String className) {
        return className.startsWith(View.class.getPackageName())
                || className.startsWith(OpenViews.class.getPackageName());
    }
}
