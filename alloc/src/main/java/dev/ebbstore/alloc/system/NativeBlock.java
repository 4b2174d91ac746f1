package dev.ebbstore.alloc.system;

import dev.ebbstore.alloc.Limit;
import dev.ebbstore.alloc.RuntimeModules;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.nio.ByteBuffer;

/**
 * Zeroed memory from the operating system, which can be given back at once. On JDK 22 and later it comes from a
 * shared arena; before that it is a direct buffer, and nothing guards it once freed. Both are reached by reflection,
 * so that one jar serves every JDK without a flag or a warning.
 */
public final class NativeBlock {
    /** glibc maps blocks of this size on their own, so freeing one always returns it to the system. */
    public static final int MAX_BYTES = 32 << 20;

    static final boolean HAS_ARENAS = Runtime.version().feature() >= 22;

    private final ByteBuffer buffer;
    private final AutoCloseable owner;

    private NativeBlock(ByteBuffer buffer, AutoCloseable owner) {
        this.buffer = buffer;
        this.owner = owner;
    }

    /** Throws {@link OutOfMemoryError} if the JVM or the system refuses. */
    static NativeBlock allocate(int bytes) {
        try {
            return HAS_ARENAS ? fromArena(bytes) : fromDirectBuffer(bytes);
        } catch (ReflectiveOperationException e) {
            if (e instanceof InvocationTargetException && e.getCause() instanceof OutOfMemoryError refusal) {
                throw refusal;
            }
            throw new IllegalStateException("This JVM offers no off-heap memory that can be freed", e);
        }
    }

    private static NativeBlock fromArena(int bytes) throws ReflectiveOperationException {
        Class<?> arenaType = Class.forName("java.lang.foreign.Arena");
        Object arena = arenaType.getMethod("ofShared").invoke(null);
        Object segment = arenaType.getMethod("allocate", long.class, long.class).invoke(arena, (long) bytes, 8L);
        Object buffer = Class.forName("java.lang.foreign.MemorySegment")
                .getMethod("asByteBuffer")
                .invoke(segment);
        return new NativeBlock((ByteBuffer) buffer, (AutoCloseable) arena);
    }

    private static NativeBlock fromDirectBuffer(int bytes) throws ReflectiveOperationException {
        RuntimeModules.require("jdk.unsupported", "Ebbstore needs it on JDK 17 to 21, to free off-heap memory.");
        Class<?> unsafeType = Class.forName("sun.misc.Unsafe");
        Field instance = unsafeType.getDeclaredField("theUnsafe");
        instance.setAccessible(true);
        Object unsafe = instance.get(null);
        var cleaner = unsafeType.getMethod("invokeCleaner", ByteBuffer.class);
        ByteBuffer buffer = ByteBuffer.allocateDirect(bytes);
        return new NativeBlock(buffer, () -> cleaner.invoke(unsafe, buffer));
    }

    /** Which limit made {@link #allocate} fail. Only the JVM's message tells. */
    public static Limit.Kind limitBehind(OutOfMemoryError refusal) {
        boolean byJvm = !HAS_ARENAS && String.valueOf(refusal.getMessage()).contains("buffer memory");
        return byJvm ? Limit.Kind.DIRECT_MEMORY : Limit.Kind.MACHINE;
    }

    public int bytes() {
        return buffer.capacity();
    }

    public ByteBuffer buffer() {
        return buffer;
    }

    /** The caller guarantees that no thread will touch the memory again. */
    void free() {
        try {
            owner.close();
        } catch (Exception e) {
            throw new IllegalStateException("Could not free off-heap memory", e);
        }
        Malloc.freed(bytes());
    }
}
