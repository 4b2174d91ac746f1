package dev.ebbstore.internal.version;

import dev.ebbstore.alloc.Allocator;
import dev.ebbstore.alloc.Heap;
import dev.ebbstore.internal.catalog.MapHandle;
import dev.ebbstore.internal.catalog.VersionRoot;
import dev.ebbstore.internal.sync.Gate;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * One of the paper's processes: it holds at most one version, from acquire to release. It belongs to a view or a client,
 * never to a thread. This is the part that version maintenance and walks of the store need.
 *
 * <p>The plain fields are written before the {@link Gate} opens or inside an operation, and the gate orders them.
 * Monitors may read them racily.
 */
public abstract class StoreProcess {
    public final int number;

    protected final Gate gate = new Gate();
    protected final Versions versions;

    /** Who opened the view. For a transaction, who used it last. */
    protected @Nullable Thread thread;

    private final Heap heap;
    private final WarmAllocator allocator;
    private long base;
    private long version;
    private long stamp;
    private final AtomicBoolean mutating = new AtomicBoolean();

    protected StoreProcess(int number, Heap heap, Versions versions) {
        this.number = number;
        this.heap = heap;
        this.versions = versions;
        this.allocator = new WarmAllocator(heap);
    }

    public abstract boolean isTransaction();

    /** Whether this is a transaction whose body is run again after a conflict. */
    public abstract boolean runsBody();

    /** Ends one operation. Whoever leaves a closed view last releases its version. */
    public abstract void exit();

    /** Takes the current version. The process must hold none. */
    public final void acquire() {
        base = versions.acquire(number);
        version = VersionRoot.number(heap, base);
    }

    /** Borrows the {@link VersionRoot} that was acquired. */
    public final long base() {
        return base;
    }

    /** The number that the version had when it was acquired. */
    public final long version() {
        return version;
    }

    /** Changes whenever what the view shows may have changed, and when it ends. Caches and cursors watch it. */
    public final long stamp() {
        return stamp;
    }

    public final void changed() {
        stamp++;
    }

    /** Whether the view lacks a map only because it is older than the map. */
    public final boolean predates(MapHandle map) {
        return map.isNewerThan(version, isTransaction(), versions.current());
    }

    public final @Nullable Thread thread() {
        return thread;
    }

    public final boolean isUsedByCaller() {
        return thread == Thread.currentThread();
    }

    /** Says that this process no longer changes counts or allocates. See {@link Quiescence}. */
    public final void stopMutating() {
        mutating.setRelease(false);
    }

    final void startMutating() {
        mutating.set(true);
    }

    final boolean isMutating() {
        return mutating.get();
    }

    final boolean holdsMemory() {
        return gate.isHeld();
    }

    final Allocator borrowAllocator() {
        return allocator.borrow();
    }
}
