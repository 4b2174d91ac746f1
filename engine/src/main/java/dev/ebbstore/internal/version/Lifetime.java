package dev.ebbstore.internal.version;

import dev.ebbstore.StoreException;
import dev.ebbstore.alloc.Heap;
import dev.ebbstore.internal.api.Failures;
import dev.ebbstore.internal.sync.Headroom;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;

/** Whether a store is open, and when its memory may go. Its string is what messages call the store. Thread-safe. */
public final class Lifetime {
    // Every user of the memory announces itself and then checks that the store is open, and calls freeIfUnused after
    // it withdraws. So whoever finds the store closed and nobody announced knows that no thread will touch it again.

    public final String name;

    private final Heap heap;
    private final ProcessTable<?> processes;
    private final AtomicBoolean closed = new AtomicBoolean();
    private final AtomicBoolean freed = new AtomicBoolean();

    /** Calls that use the memory without a view. */
    private final AtomicInteger guests = new AtomicInteger();

    public Lifetime(String name, Heap heap, ProcessTable<?> processes) {
        this.name = name;
        this.heap = heap;
        this.processes = processes;
    }

    /** Runs an action that needs the memory but no view. If the store closes meanwhile, the memory goes afterwards. */
    public <T> T withMemory(Supplier<T> action) {
        Headroom.require();
        guests.incrementAndGet();
        try {
            requireOpen();
            return action.get();
        } finally {
            guests.decrementAndGet();
            freeIfUnused();
        }
    }

    /** Keeps the memory of a store that is open until {@link #releaseMemory}, even if it closes meanwhile. */
    public void keepMemory() {
        guests.incrementAndGet();
    }

    public void releaseMemory() {
        guests.decrementAndGet();
        freeIfUnused();
    }

    public boolean isClosed() {
        return closed.get();
    }

    public void requireOpen() {
        if (closed.get()) {
            throw closed();
        }
    }

    public IllegalStateException closed() {
        return new IllegalStateException("Store \"" + name + "\" is closed.");
    }

    /** Returns whether this call was the one that closed the store. */
    public boolean close() {
        boolean first = closed.compareAndSet(false, true);
        freeIfUnused();
        return first;
    }

    /** Restores the interrupt flag, and makes the exception that fails the interrupted call. */
    public StoreException interrupted(String waitingFor, InterruptedException cause) {
        Thread.currentThread().interrupt();
        return Failures.of("Interrupted in " + this + " while waiting " + waitingFor + ".", cause);
    }

    public void freeIfUnused() {
        if (closed.get()
                && guests.get() == 0
                && !processes.any(StoreProcess::holdsMemory)
                && freed.compareAndSet(false, true)) {
            heap.close();
        }
    }

    @Override
    public String toString() {
        return "store \"" + name + "\"";
    }
}
