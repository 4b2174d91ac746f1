package dev.ebbstore.alloc.system;

import dev.ebbstore.alloc.Limit;
import dev.ebbstore.alloc.RuntimeModules;
import java.lang.management.BufferPoolMXBean;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.Locale;
import java.util.function.LongSupplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The JVM's limit on direct buffers, which blocks count against on JDK 17 to 21. The JDK does all channel I/O through
 * such buffers, so heaps leave some room: without it nothing in the process could write a file, not even a checkpoint.
 */
final class DirectMemory implements ProcessMemory.Bound {
    private static final int LEAST_HEADROOM = 1 << 20;
    private static final int MOST_HEADROOM = 16 << 20;
    private static final int HEADROOM_DIVISOR = 32;
    private static final Pattern FLAG =
            Pattern.compile("(?:-XX:)?MaxDirectMemorySize=(?:0[xX](\\p{XDigit}+)|(\\d+))([kKmMgGtT]?)");

    private static final boolean IS_READABLE = RuntimeModules.has("java.management");

    private final long maxBytes;
    private final int headroom;
    private final LongSupplier usedBytes;

    /** Used under the lock of {@link ProcessMemory} only. */
    private long collectedAt = System.nanoTime() - ProcessMemory.REFUSAL_NANOS;

    DirectMemory(long maxBytes, LongSupplier usedBytes) {
        this.maxBytes = maxBytes;
        this.headroom = (int) Math.max(LEAST_HEADROOM, Math.min(maxBytes / HEADROOM_DIVISOR, MOST_HEADROOM));
        this.usedBytes = usedBytes;
    }

    static ProcessMemory.Bound ofThisJvm() {
        return NativeBlock.HAS_ARENAS || !IS_READABLE ? held -> Limit.NONE : Beans.read();
    }

    /** Where the JVM's figures cannot be read, the room is proved by holding it while the block is allocated. */
    static NativeBlock allocateLeavingRoom(int bytes) {
        if (NativeBlock.HAS_ARENAS || IS_READABLE) {
            return NativeBlock.allocate(bytes);
        }
        NativeBlock room = NativeBlock.allocate(LEAST_HEADROOM);
        try {
            return NativeBlock.allocate(bytes);
        } finally {
            room.free();
        }
    }

    /** The last of the JVM's arguments that sets the limit wins. */
    static long maxBytes(List<String> jvmArguments, long byDefault) {
        long bytes = byDefault;
        for (String argument : jvmArguments) {
            Matcher flag = FLAG.matcher(argument);
            if (flag.matches()) {
                long number = flag.group(1) == null ? Long.parseLong(flag.group(2)) : Long.parseLong(flag.group(1), 16);
                String unit = flag.group(3).toLowerCase(Locale.ROOT);
                bytes = unit.isEmpty() ? number : number << (10 * (1 + "kmgt".indexOf(unit)));
            }
        }
        return bytes;
    }

    @Override
    public Limit limit(long heldBytes) {
        long others = usedBytes.getAsLong() - heldBytes;
        return new Limit(
                Limit.Kind.DIRECT_MEMORY, Math.min(maxBytes - headroom, Limit.NONE.bytes()) - others, maxBytes, null);
    }

    /** The application's buffers may be garbage, which the JVM collects only when a request does not fit. */
    @Override
    public void makeRoom(long heldBytes, int bytes) {
        boolean isShort = limit(heldBytes).bytes() - heldBytes < bytes;
        boolean mayGain = usedBytes.getAsLong() - heldBytes > LEAST_HEADROOM;
        if (isShort && mayGain && System.nanoTime() - collectedAt >= ProcessMemory.REFUSAL_NANOS) {
            try {
                NativeBlock.allocate(bytes + headroom).free();
            } catch (OutOfMemoryError stillInUse) {
                collectedAt = System.nanoTime();
            }
        }
    }

    /** Loaded only if the runtime has the module. */
    private static final class Beans {
        static ProcessMemory.Bound read() {
            long max = maxBytes(
                    ManagementFactory.getRuntimeMXBean().getInputArguments(),
                    Runtime.getRuntime().maxMemory());
            for (BufferPoolMXBean pool : ManagementFactory.getPlatformMXBeans(BufferPoolMXBean.class)) {
                if (pool.getName().equals("direct")) {
                    return new DirectMemory(max, pool::getTotalCapacity);
                }
            }
            return held -> Limit.NONE;
        }
    }
}
