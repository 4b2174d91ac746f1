package dev.ebbstore.alloc.slab;

import dev.ebbstore.alloc.system.NativeBlock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The block for a heap's next chunk, which another thread fetches while the heap fills the present one. Having the
 * system zero new memory takes about as long as loading entries into it. Thread-safe.
 */
final class BlockAhead implements Runnable {
    private final ReentrantLock lock = new ReentrantLock();
    private @Nullable Supplier<@Nullable NativeBlock> source;
    private @Nullable NativeBlock block;

    BlockAhead(Supplier<@Nullable NativeBlock> source) {
        this.source = source;
    }

    @Override
    public void run() {
        lock.lock();
        try {
            block = source == null ? null : source.get();
        } catch (OutOfMemoryError refused) {
            // The heap asks again by itself, and then reports the refusal.
        } finally {
            lock.unlock();
        }
    }

    /** Hands the block over, once. It waits for a fetch that has begun, and cancels one that has not. */
    @Nullable
    NativeBlock take() {
        lock.lock();
        try {
            source = null;
            return block;
        } finally {
            lock.unlock();
        }
    }
}
