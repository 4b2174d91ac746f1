package dev.ebbstore.bench.harness;

import java.lang.management.ManagementFactory;

/** How much memory this process uses. */
public final class ProcessMemory {
    private ProcessMemory() {}

    /** Runs a full garbage collection, and returns the bytes that are still in use on the heap. */
    public static long heapAfterCollection() {
        System.gc();
        return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
    }

    /** Returns the resident set size, or 0 on a system other than Linux. */
    public static long resident() {
        return ProcFile.field("/proc/self/status", "VmRSS")
                .map(kibibytes -> 1024 * Long.parseLong(kibibytes.replace(" kB", "")))
                .orElse(0L);
    }
}
