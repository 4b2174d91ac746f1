package dev.ebbstore.alloc.system;

import com.sun.management.OperatingSystemMXBean;
import dev.ebbstore.alloc.Heap;
import dev.ebbstore.alloc.Limit;
import dev.ebbstore.alloc.RuntimeModules;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/**
 * The memory of the container and the machine. Linux grants more than there is and then kills the process, so heaps
 * must stop by themselves. They may have what is left beside other processes and a JVM whose Java heap is full.
 */
final class SystemMemory implements ProcessMemory.Bound {
    private static final long FRESH_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

    /** Left free for the kernel and the file cache. */
    private static final long LEAST_MARGIN = 16 << 20;

    private static final int MARGIN_DIVISOR = 64;

    /** Classes, compiled code and stacks, and the collector's tables in proportion to the Java heap. */
    private static final long JVM_BYTES = 64 << 20;

    private static final int COLLECTOR_DIVISOR = 16;

    /** Heaps get this fraction while it is really free, even if a Java heap that is seldom full has a claim to all. */
    private static final int LEAST_SHARE_DIVISOR = 16;

    /** A container or the machine. Its used bytes are those of all its processes that cannot be dropped. */
    record Pool(Limit.Kind kind, long totalBytes, long usedBytes) {}

    /** The pools that the process is in, what it has resident, and its Java heap. Unknown use is zero. */
    record Reading(List<Pool> pools, long residentBytes, long javaHeapBytes, long maxJavaHeapBytes) {
        static Reading withThisJavaHeap(List<Pool> pools, long residentBytes) {
            Runtime runtime = Runtime.getRuntime();
            return new Reading(pools, residentBytes, runtime.totalMemory(), runtime.maxMemory());
        }
    }

    private record Cached(Limit limit, long atNanos) {}

    private final Supplier<Reading> source;
    private volatile Cached cached = new Cached(Limit.NONE, System.nanoTime() - FRESH_NANOS);

    SystemMemory(Supplier<Reading> source) {
        this.source = source;
    }

    static ProcessMemory.Bound ofThisJvm() {
        if (Boolean.getBoolean("ebbstore.ignoreSystemMemory")) {
            return held -> Limit.NONE;
        }
        // Tests put files of their own in the place of /proc and /sys.
        LinuxMemory linux = new LinuxMemory(Path.of(Heap.DEBUG ? System.getProperty("ebbstore.debug.root", "/") : "/"));
        if (!linux.get().pools().isEmpty()) {
            return new SystemMemory(linux);
        }
        List<Pool> machine = RuntimeModules.has("jdk.management") ? Beans.machine() : List.of();
        return new SystemMemory(() -> Reading.withThisJavaHeap(machine, 0));
    }

    /** The limit does not move as heaps grow, so a reading serves for a while. */
    @Override
    public Limit limit(long heldBytes) {
        Cached last = cached;
        long now = System.nanoTime();
        if (now - last.atNanos() >= FRESH_NANOS) {
            last = new Cached(limit(source.get(), heldBytes), now);
            cached = last;
        }
        return last.limit();
    }

    static Limit limit(Reading reading, long heldBytes) {
        Limit lowest = Limit.NONE;
        for (Pool pool : reading.pools()) {
            lowest = lowest.orLower(new Limit(pool.kind(), share(pool, reading, heldBytes), pool.totalBytes(), null));
        }
        return lowest;
    }

    private static long share(Pool pool, Reading reading, long heldBytes) {
        long total = pool.totalBytes();
        long otherProcesses = Math.max(0, pool.usedBytes() - reading.residentBytes());
        long forProcess = total - Math.max(LEAST_MARGIN, total / MARGIN_DIVISOR) - otherProcesses;
        // A maximum that could never be reached says nothing, so the JVM's default of a quarter stands in.
        long javaHeap = reading.maxJavaHeapBytes() < total
                ? reading.maxJavaHeapBytes()
                : Math.max(reading.javaHeapBytes(), total / 4);
        long jvmNow = Math.max(0, reading.residentBytes() - heldBytes);
        long besideJavaHeap = Math.max(JVM_BYTES + javaHeap / COLLECTOR_DIVISOR, jvmNow - reading.javaHeapBytes());
        long leastShare = Math.min(total / LEAST_SHARE_DIVISOR, forProcess - jvmNow);
        return Math.max(forProcess - javaHeap - besideJavaHeap, leastShare);
    }

    /** Loaded only if the runtime has the module. Its figure for free memory counts the file cache as used. */
    private static final class Beans {
        static List<Pool> machine() {
            return ManagementFactory.getOperatingSystemMXBean() instanceof OperatingSystemMXBean system
                            && system.getTotalMemorySize() > 0
                    ? List.of(new Pool(Limit.Kind.MACHINE, system.getTotalMemorySize(), 0))
                    : List.of();
        }
    }
}
