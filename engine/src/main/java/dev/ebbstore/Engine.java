package dev.ebbstore;

import dev.ebbstore.alloc.Allocator;
import dev.ebbstore.alloc.Heap;
import dev.ebbstore.alloc.OutOfSpaceException;
import dev.ebbstore.alloc.Ref;
import dev.ebbstore.vm.Epochs;
import dev.ebbstore.vm.HazardPointers;
import dev.ebbstore.vm.Pslf;
import dev.ebbstore.vm.Pswf;
import dev.ebbstore.vm.Rcu;
import dev.ebbstore.vm.VersionMaintenance;
import java.util.Objects;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The parts of one open store, and their lifetime. Thread-safe. */
final class Engine {
    final String name;
    final Heap heap;
    final Catalog catalog;
    final VersionMaintenance versions;
    final Reclamation reclamation;
    final Slots slots;
    final Writers writers;
    final Census census;
    final Leaks leaks;
    final Quiescence quiescence = new Quiescence(this);
    final Batchers batchers = new Batchers(this);

    /** Versions that are published and not yet collected. */
    final AtomicInteger liveVersions = new AtomicInteger(1);

    /** Also the number of the current version, at rest. */
    final AtomicLong commits = new AtomicLong();

    final AtomicLong conflicts = new AtomicLong();
    final AtomicLong rollbacks = new AtomicLong();
    final AtomicLong refusals = new AtomicLong();

    /** Set before the store is handed out, unless JMX is off. */
    volatile @Nullable Registration registration;

    private final @Nullable ForkJoinPool pool;
    private final AtomicBoolean closed = new AtomicBoolean();
    private final AtomicBoolean freed = new AtomicBoolean();

    /** Calls that use the memory without a view. */
    private final AtomicInteger guests = new AtomicInteger();

    Engine(String name, Store.Builder settings) {
        this.name = name;
        this.reclamation = settings.reclamation;
        this.pool = settings.pool;
        try {
            this.heap = new Heap(settings.maxBytes);
        } catch (OutOfSpaceException e) {
            throw Shortage.atOpen(name, e);
        }
        this.catalog = new Catalog(heap);
        this.slots = new Slots(this, settings.maxOpenViews);
        this.writers = new Writers(this, settings.writerMode);
        long first;
        try (Allocator allocator = heap.borrow()) {
            first = VersionRoot.create(heap, allocator, 0, Ref.NULL, Ref.NULL);
        }
        int processes = settings.maxOpenViews + Slots.SPARE;
        this.versions = switch (reclamation) {
            case PSWF -> new Pswf(processes, first);
            case PSLF -> new Pslf(processes, first);
            case HAZARD_POINTERS -> new HazardPointers(processes, first);
            case EPOCHS -> new Epochs(processes, first);
            case RCU -> new Rcu(processes, first);
        };
        this.leaks = new Leaks(this, settings.viewTracking);
        this.census = new Census(this);
    }

    Snapshot snapshot() {
        Headroom.require();
        Snapshot snapshot = new Snapshot(slots.attach(), null);
        snapshot.ticket = snapshot.slot.open(false, null);
        return snapshot;
    }

    Transaction begin() {
        Headroom.require();
        // The turn comes first, so that writers in the queue use up no slots.
        admitWriter(null);
        Transaction tx;
        try {
            tx = new Transaction(slots.attach(), null);
        } catch (Throwable refusal) {
            writers.exit();
            throw refusal;
        }
        tx.ticket = tx.slot.open(true, null);
        return tx;
    }

    void write(Consumer<? super Transaction> body) {
        Objects.requireNonNull(body, "body");
        while (true) {
            Transaction tx = begin();
            try (tx) {
                tx.slot.runsBody = true;
                body.accept(tx);
                if (tx.committed || tx.tryCommit(false)) {
                    return;
                }
            } catch (WriteConflictException conflict) {
                // After the body's own commit, the conflict is some other transaction's.
                if (conflict.engine != this || tx.committed) {
                    throw conflict;
                }
            }
        }
    }

    /** Passes {@link Writers#enter}, unless the transaction that has the turn might be waiting for the caller. */
    void admitWriter(Turn.@Nullable Waiter waiter) {
        if (callerHoldsUpCommits(null) && writers.exclusive && !writers.wouldNest()) {
            throw heldUpByCaller();
        }
        writers.enter(waiter);
    }

    /** Whether the calling thread has a transaction open. */
    boolean callerIsWriting() {
        return slots.any(slot -> slot.isWriter && slot.thread == Thread.currentThread());
    }

    /** Whether a commit, in that slot or another, would wait for a view of the calling thread. Any kind counts. */
    boolean callerHoldsUpCommits(@Nullable Slot committer) {
        return reclamation == Reclamation.RCU
                && slots.any(slot -> slot != committer && slot.thread == Thread.currentThread());
    }

    IllegalStateException heldUpByCaller() {
        return new IllegalStateException("Under RCU a commit waits for all earlier views of " + this + ", and this"
                + " thread has one open, so this call might never end. Close it first, or choose another Reclamation.");
    }

    ForkJoinPool pool() {
        return pool == null ? ForkJoinPool.commonPool() : pool;
    }

    /** Frees a version that version maintenance has handed over. */
    void collect(Allocator allocator, long root) {
        allocator.release(root);
        liveVersions.decrementAndGet();
    }

    /** Runs an action that needs the memory but no view. If the store closes meanwhile, the memory goes afterwards. */
    <T> T withMemory(Supplier<T> action) {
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

    boolean isClosed() {
        return closed.get();
    }

    void requireOpen() {
        if (closed.get()) {
            throw closed();
        }
    }

    IllegalStateException closed() {
        return new IllegalStateException("Store \"" + name + "\" is closed.");
    }

    /** Returns whether this call was the one that closed the store. */
    boolean close() {
        if (!closed.compareAndSet(false, true)) {
            return false;
        }
        writers.dismiss();
        freeIfUnused();
        Registration bean = registration;
        if (bean != null) {
            bean.unregister();
        }
        leaks.reportOpenViews();
        return true;
    }

    /**
     * Every user announces itself and then checks that the store is open, and calls this after it withdraws. So
     * whoever finds the store closed and nobody announced knows that no thread will touch the memory again.
     */
    void freeIfUnused() {
        if (closed.get()
                && guests.get() == 0
                && !slots.any(slot -> slot.gate.isHeld())
                && freed.compareAndSet(false, true)) {
            heap.close();
        }
    }

    /** Restores the interrupt flag, and makes the exception that fails the interrupted call. */
    StoreException interrupted(String waitingFor, InterruptedException cause) {
        Thread.currentThread().interrupt();
        return new StoreException("Interrupted in " + this + " while waiting " + waitingFor + ".", cause);
    }

    @Override
    public String toString() {
        return "store \"" + name + "\"";
    }
}
