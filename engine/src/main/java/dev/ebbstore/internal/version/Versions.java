package dev.ebbstore.internal.version;

import dev.ebbstore.Reclamation;
import dev.ebbstore.alloc.Allocator;
import dev.ebbstore.alloc.Heap;
import dev.ebbstore.alloc.Ref;
import dev.ebbstore.internal.catalog.VersionRoot;
import dev.ebbstore.internal.sync.Signal;
import dev.ebbstore.tree.edit.Patch;
import dev.ebbstore.vm.Epochs;
import dev.ebbstore.vm.HazardPointers;
import dev.ebbstore.vm.Pslf;
import dev.ebbstore.vm.Pswf;
import dev.ebbstore.vm.Rcu;
import dev.ebbstore.vm.VersionMaintenance;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.function.LongConsumer;

/** A store's versions: the chosen version maintenance, and how many were made and freed. Thread-safe. */
public final class Versions {
    public final Reclamation reclamation;

    final VersionMaintenance maintenance;
    final Unfreed unfreed;
    private final InPlaceCommit inPlace;

    private final AtomicLong current = new AtomicLong();
    private final AtomicInteger live = new AtomicInteger(1);
    private final Signal advanced = new Signal();

    /** Starts with version 0, which has no maps. */
    public Versions(Heap heap, Reclamation reclamation, int processes) {
        long first;
        try (Allocator allocator = heap.borrow()) {
            first = VersionRoot.allocate(allocator);
            VersionRoot.fill(heap, first, 0, Ref.NULL, Ref.NULL);
        }
        this.reclamation = reclamation;
        this.unfreed = new Unfreed(heap);
        this.maintenance = switch (reclamation) {
            case PSWF -> new Pswf(processes, first);
            case PSLF -> new Pslf(processes, first);
            case HAZARD_POINTERS -> new HazardPointers(processes, first);
            case EPOCHS -> new Epochs(processes, first);
            case RCU -> new Rcu(processes, first);
        };
        this.inPlace = new InPlaceCommit(heap, maintenance);
    }

    /** The number of the current version. It lags for a moment while a commit is being published. */
    public long current() {
        return current.get();
    }

    /** Sleeps until a version is current, or the wait is called off, and returns false if the time ran out first. */
    public boolean await(long number, BooleanSupplier calledOff, long patienceNanos) throws InterruptedException {
        return advanced.await(() -> current() >= number || calledOff.getAsBoolean(), patienceNanos);
    }

    /** Has those in {@link #await} test whether their wait is called off. */
    public void wakeWaiters() {
        advanced.wakeAll();
    }

    /** Gives the current version the number that it had before it was loaded. Nobody may be writing. */
    public void renumber(Heap heap, long currentRoot, long number) {
        VersionRoot.setNumber(heap, currentRoot, number);
        current.set(number);
        advanced.wakeAll();
    }

    /** How many versions are published and not yet collected. */
    public int live() {
        return live.get();
    }

    /** How many of the live versions have no reader left, and wait for a writer. */
    public int unfreed() {
        return unfreed.count();
    }

    /** Frees those, and returns whether there were any. The caller must be allowed to change counts. */
    public boolean freeUnfreed(Allocator allocator) {
        int freed = unfreed.freeAll(allocator);
        if (freed > 0) {
            live.addAndGet(-freed);
        }
        return freed > 0;
    }

    /** Borrows the current {@link VersionRoot} until the process releases it. */
    long acquire(int process) {
        long root = maintenance.acquire(process);
        inPlace.complete(root);
        return root;
    }

    /** Lets go of the process's version, and hands the roots that have become garbage to {@code collect}. */
    public void release(int process, LongConsumer collect) {
        maintenance.release(process, collect);
    }

    /**
     * Consumes the root, unless another commit came first, and then it returns false.
     *
     * @param advance by how much its number exceeds that of the version that the process holds
     */
    public boolean publish(int process, long root, long advance) {
        if (!maintenance.set(process, root)) {
            return false;
        }
        live.incrementAndGet();
        current.addAndGet(advance);
        advanced.wakeAll();
        return true;
    }

    /** What {@link #publishInPlace} applies. It belongs to the store's single writer. */
    public Patch patch() {
        return inPlace.patch;
    }

    /**
     * Patches the version that the process holds into the one with the next number. Returns false, and changes nothing,
     * if anyone else can see it.
     */
    public boolean publishInPlace(int process, long root, long nextNumber) {
        inPlace.patch.store(root, VersionRoot.numberPosition(root), Long.BYTES, nextNumber);
        inPlace.patch.requireUnshared(root);
        if (!inPlace.tryCommit(process, root)) {
            return false;
        }
        current.set(nextNumber);
        advanced.wakeAll();
        return true;
    }

    /** Frees a version that version maintenance has handed over. */
    public void collect(Allocator allocator, long root) {
        allocator.release(root);
        live.decrementAndGet();
    }
}
