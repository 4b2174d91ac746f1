package dev.ebbstore.alloc;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** Reference counts. A free slot's count is zero. All of these are wait-free, unless they say otherwise. */
final class Counts {
    // Only the holder of a reference may add another, so a holder who reads 1 is alone and needs no atomic update.
    // That read acquires, and each decrement releases: otherwise a former holder's last reads of the tuple could
    // come after the writes of whoever changes it in place or reuses its slot. Accesses that need not be atomic
    // go straight to the buffer, which checks less than a VarHandle does.
    private static final VarHandle COUNT = MethodHandles.byteBufferViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);

    /** Added to the count of a tuple that is in {@link Forwarding}. No count is otherwise as high. */
    private static final int FLAG = 1 << 30;

    private Counts() {}

    static int get(ByteBuffer buffer, long ref) {
        int count = buffer.getInt(Ref.countOffset(ref));
        VarHandle.acquireFence();
        return count;
    }

    static void start(ByteBuffer buffer, long ref) {
        if (Heap.DEBUG && get(buffer, ref) != 0) {
            throw misuse("Second allocation", ref);
        }
        buffer.putInt(Ref.countOffset(ref), 1);
    }

    static void increment(ByteBuffer buffer, long ref) {
        if ((int) COUNT.getAndAdd(buffer, Ref.countOffset(ref), 1) <= 0) {
            throw misuse("Use after free", ref);
        }
    }

    /** For a tuple that no other thread has seen, whose count is one. */
    static void setToTwo(ByteBuffer buffer, long ref) {
        buffer.putInt(Ref.countOffset(ref), 2);
    }

    /**
     * Returns whether that was the last reference. A flag stays, and the caller must then {@link #clearFlag}.
     */
    static boolean decrement(ByteBuffer buffer, long ref) {
        int count = get(buffer, ref);
        if (count > 1) {
            return ((int) COUNT.getAndAdd(buffer, Ref.countOffset(ref), -1) & ~FLAG) == 1;
        }
        if (count != 1) {
            throw misuse("Double free", ref);
        }
        buffer.putInt(Ref.countOffset(ref), 0);
        return true;
    }

    /** The references to a tuple, without its flag. */
    static int withoutFlag(ByteBuffer buffer, long ref) {
        return get(buffer, ref) & ~FLAG;
    }

    static boolean isFlagged(ByteBuffer buffer, long ref) {
        return get(buffer, ref) >= FLAG;
    }

    /** For a borrowed tuple that has no flag. */
    static void flag(ByteBuffer buffer, long ref) {
        if ((int) COUNT.getAndAdd(buffer, Ref.countOffset(ref), FLAG) <= 0) {
            throw misuse("Forwarding after free", ref);
        }
    }

    /** Removes a flag, unless the tuple has died and its collector is about to. Lock-free. */
    static void unflag(ByteBuffer buffer, long ref) {
        int count;
        do {
            count = get(buffer, ref);
        } while (count > FLAG && !COUNT.compareAndSet(buffer, Ref.countOffset(ref), count, count - FLAG));
    }

    /** For a dead tuple: returns whether it had a flag. */
    static boolean clearFlag(ByteBuffer buffer, long ref) {
        boolean had = buffer.getInt(Ref.countOffset(ref)) != 0;
        if (had) {
            buffer.putInt(Ref.countOffset(ref), 0);
        }
        return had;
    }

    private static IllegalStateException misuse(String what, long ref) {
        return new IllegalStateException(what + " of " + Ref.describe(ref));
    }
}
