package dev.ebbstore;

import dev.ebbstore.alloc.Allocator;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * One of the paper's processes: it holds one view at a time, from acquire to release. It belongs to a view or a
 * client, never to a thread. Its plain fields are written before the {@link Gate} opens or inside an operation, and
 * the gate orders them; monitors may read them racily.
 */
final class Slot {
    final Engine engine;
    final int process;
    final Gate gate = new Gate();

    /** The acquired {@link VersionRoot}, and its number. */
    long base;

    long version;
    boolean isWriter;

    /** Changes whenever what the view shows may have changed, and when it ends. Caches and cursors watch it. */
    long stamp;

    long openedAtNanos;

    /** Who opened the view. For a transaction, who used it last. */
    @Nullable
    Thread thread;

    /** Where the view was opened, if stacks are recorded. */
    @Nullable
    Throwable origin;

    /** Keeps reachable the reference by which {@link Leaks} watches this slot's user. */
    @Nullable
    Object watch;

    /** Set while {@link Store#write} runs a body in this slot's transaction. */
    boolean runsBody;

    /** Set while this slot may change counts or allocate. See {@link Quiescence}. */
    volatile boolean mutating;

    private final Access access = new Access(this);
    private final LongConsumer collector = this::collect;
    private @Nullable Lease lease;
    private @Nullable Changes changes;
    private @Nullable Allocator lastAllocator;

    Slot(Engine engine, int process) {
        this.engine = engine;
        this.process = process;
    }

    /**
     * Opens a view of the current version, and returns its ticket. A writer must have passed {@link Writers#enter}.
     * Whether it succeeds or throws, the end of the view gives back the slot and the writer's turn.
     */
    long open(boolean asWriter, @Nullable Lease owner) {
        lease = owner;
        isWriter = asWriter;
        gate.hold();
        try {
            engine.requireOpen();
            if (engine.leaks.recordsStacks) {
                origin = new Throwable();
            }
            if (asWriter) {
                engine.quiescence.enterWriter(this);
                changes().borrow(borrowAllocator());
            }
        } catch (Throwable refusal) {
            leave();
            throw refusal;
        }
        base = engine.versions.acquire(process);
        version = VersionRoot.number(engine.heap, base);
        thread = Thread.currentThread();
        openedAtNanos = System.nanoTime();
        if (asWriter) {
            changes().begin();
        }
        return gate.open();
    }

    /** Starts an operation on the view with this ticket. */
    Access enter(long ticket, ReadView view) {
        Headroom.require();
        int others = gate.enter(ticket);
        if (others == Gate.CLOSED) {
            throw view.closed();
        }
        if (others > 0) {
            return enterBusy();
        }
        if (isWriter && thread != Thread.currentThread()) {
            thread = Thread.currentThread();
            engine.writers.handOver();
        }
        return access;
    }

    private Access enterBusy() {
        try {
            if (isWriter) {
                throw new IllegalStateException("A transaction of " + engine + " is in use by another call. It serves"
                        + " one thread at a time, and its own callbacks must not use it.");
            }
            return new Access(this);
        } catch (Throwable refusal) {
            exit();
            throw refusal;
        }
    }

    void exit() {
        if (gate.exit()) {
            end();
        }
    }

    void close(long ticket) {
        if (gate.close(ticket)) {
            end();
        }
    }

    Changes changes() {
        if (changes == null) {
            changes = new Changes(this);
        }
        return changes;
    }

    private void end() {
        try {
            stamp++;
            if (isWriter) {
                changes().end();
            }
            engine.versions.release(process, collector);
        } finally {
            if (isWriter) {
                changes().editor().settle();
                changes().allocator().close();
            }
            leave();
        }
    }

    private void leave() {
        Lease owner = lease;
        boolean wasWriter = isWriter;
        thread = null;
        runsBody = false;
        lease = null;
        if (wasWriter) {
            mutating = false;
        }
        gate.idle();
        if (owner == null) {
            engine.versions.detach(process);
        } else {
            owner.viewEnded();
        }
        if (wasWriter) {
            engine.writers.exit();
        }
        engine.freeIfUnused();
    }

    private void collect(long root) {
        if (isWriter) {
            engine.collect(changes().allocator(), root);
        } else {
            engine.quiescence.collectForReader(this, root);
        }
    }

    Allocator borrowAllocator() {
        Allocator allocator = lastAllocator;
        if (allocator == null || !allocator.tryBorrow()) {
            allocator = engine.heap.borrow();
            lastAllocator = allocator;
        }
        return allocator;
    }
}
