package dev.ebbstore.internal.version;

import dev.ebbstore.vm.VersionMaintenance;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A store's processes, each made when first needed. Thread-safe and lock-free. */
public final class ProcessTable<P extends StoreProcess> {
    /** The processes beyond {@code maxOpenViews}: the {@link Inspector} keeps one. */
    public static final int SPARE = 1;

    private final VersionMaintenance maintenance;
    private final AtomicReferenceArray<P> processes;

    public ProcessTable(Versions versions, int maxOpenViews) {
        this.maintenance = versions.maintenance;
        this.processes = new AtomicReferenceArray<>(maxOpenViews + SPARE);
    }

    public int maxOpenViews() {
        return processes.length() - SPARE;
    }

    /** Claims a process until its {@link #detach}, or returns null if all are in use. */
    public @Nullable P attach(IntFunction<P> factory) {
        int number = maintenance.attach();
        if (number < 0) {
            return null;
        }
        P process = processes.get(number);
        if (process == null) {
            try {
                process = factory.apply(number);
            } catch (Throwable failure) {
                maintenance.detach(number);
                throw failure;
            }
            processes.set(number, process);
        }
        return process;
    }

    /** The process must hold no version. */
    public void detach(StoreProcess process) {
        maintenance.detach(process.number);
    }

    /** Tests the processes that are in use now, so a burst of views that has passed costs nothing. */
    public boolean any(Predicate<P> test) {
        for (int number = maintenance.nextAttached(-1); number >= 0; number = maintenance.nextAttached(number)) {
            P process = processes.get(number);
            if (process != null && test.test(process)) {
                return true;
            }
        }
        return false;
    }

    public List<P> inUse() {
        List<P> found = new ArrayList<>();
        any(process -> !found.add(process));
        return found;
    }
}
