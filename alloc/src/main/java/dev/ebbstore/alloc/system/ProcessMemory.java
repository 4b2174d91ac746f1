package dev.ebbstore.alloc.system;

import dev.ebbstore.alloc.Limit;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** Hands blocks to all the heaps of a process, within the limits that they share. Thread-safe. */
public final class ProcessMemory {
    public static final ProcessMemory SHARED =
            new ProcessMemory(List.of(DirectMemory.ofThisJvm(), SystemMemory.ofThisJvm()));

    /** The JVM collects garbage and sleeps before it refuses direct memory, so it is not asked again at once. */
    public static final long REFUSAL_NANOS = 5_000_000_000L;

    /** With this much room, heaps that grow at the same moment cannot pass a limit, and need not wait for each other. */
    private static final long AMPLE_BYTES = 64L * NativeBlock.MAX_BYTES;

    private static final int TRIES = 4;

    /** Something outside the heaps that limits them. */
    public interface Bound {
        /** The most that all heaps together may hold, given what they do hold. It takes no lock. */
        Limit limit(long heldBytes);

        /** Tries to make room for a block that does not fit. It may be slow. */
        default void makeRoom(long heldBytes, int bytes) {}
    }

    private final List<Bound> bounds;
    private final AtomicLong heldBytes = new AtomicLong();
    private final ReentrantLock lock = new ReentrantLock();

    public ProcessMemory(List<Bound> bounds) {
        this.bounds = bounds;
    }

    /** The limit of a heap that holds {@code ownBytes}, if no other heap grows. It takes no lock. */
    public Limit limit(long ownBytes) {
        Limit room = room();
        return room.withBytes(ownBytes + Math.max(0, room.bytes()));
    }

    /**
     * Allocates {@code wanted} bytes, or as many as there is room for. Returns null if that is less than {@code least}.
     *
     * @throws OutOfMemoryError if the JVM or the system refuses what the limits allow
     */
    @Nullable
    public NativeBlock take(int wanted, int least) {
        if (room().bytes() >= AMPLE_BYTES) {
            return allocate(wanted, least);
        }
        lock.lock();
        try {
            for (int tries = 0; tries < TRIES; tries++) {
                if (room().bytes() < least) {
                    bounds.forEach(bound -> bound.makeRoom(heldBytes.get(), least));
                }
                long bytes = Math.min(wanted, room().bytes());
                if (bytes < least) {
                    return null;
                }
                NativeBlock block = allocate((int) bytes, least);
                // A copy of this class in another class loader has its own lock, and may have taken the same room.
                if (room().bytes() > -least) {
                    return block;
                }
                free(block);
            }
            return null;
        } finally {
            lock.unlock();
        }
    }

    public void free(NativeBlock block) {
        block.free();
        heldBytes.addAndGet(-block.bytes());
    }

    private Limit room() {
        long held = heldBytes.get();
        Limit lowest = Limit.NONE;
        for (Bound bound : bounds) {
            lowest = lowest.orLower(bound.limit(held));
        }
        return lowest.withBytes(lowest.bytes() - held);
    }

    /** A limit that no bound knows of, such as {@code ulimit -v}, may still have room for a smaller block. */
    private NativeBlock allocate(int wanted, int least) {
        for (int bytes = wanted; ; bytes = Math.max(least, bytes / 8)) {
            try {
                NativeBlock block = DirectMemory.allocateLeavingRoom(bytes);
                heldBytes.addAndGet(bytes);
                return block;
            } catch (OutOfMemoryError refusal) {
                if (bytes == least) {
                    throw refusal;
                }
            }
        }
    }
}
