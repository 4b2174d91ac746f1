package dev.ebbstore.bench.harness;

import com.sun.management.UnixOperatingSystemMXBean;
import dev.ebbstore.bench.report.Figures;
import java.lang.management.ManagementFactory;

/**
 * What this process holds, or how much that has grown. A figure that the system does not give is 0.
 *
 * @param heap bytes in use on the heap, after a full collection
 * @param resident bytes of the resident set
 * @param threads threads, those of native libraries included
 * @param files open file descriptors
 */
public record ProcessUsage(long heap, long resident, long threads, long files) {
    /** Runs a full garbage collection, and reads the figures. */
    public static ProcessUsage now() {
        return new ProcessUsage(
                heapAfterCollection(),
                residentBytes(),
                ProcFile.field("/proc/self/status", "Threads")
                        .map(Long::valueOf)
                        .orElse(0L),
                ManagementFactory.getOperatingSystemMXBean() instanceof UnixOperatingSystemMXBean unix
                        ? unix.getOpenFileDescriptorCount()
                        : 0);
    }

    /** Runs a full garbage collection, and returns the bytes that are still in use on the heap. */
    public static long heapAfterCollection() {
        System.gc();
        return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
    }

    /** Returns the resident set size, or 0 on a system other than Linux. */
    public static long residentBytes() {
        return ProcFile.field("/proc/self/status", "VmRSS")
                .map(kibibytes -> 1024 * Long.parseLong(kibibytes.replace(" kB", "")))
                .orElse(0L);
    }

    /** Returns the growth since an earlier reading. */
    public ProcessUsage since(ProcessUsage earlier) {
        return new ProcessUsage(
                heap - earlier.heap, resident - earlier.resident, threads - earlier.threads, files - earlier.files);
    }

    /** Returns a growth's bytes. A fixed heap is resident from the start, so its filling must be added. */
    public long bytes() {
        return heap + resident;
    }

    /** Returns words for the two parts of {@link #bytes}. */
    public String describeBytes() {
        return Figures.mebibytes((double) heap) + " MiB on the heap and " + Figures.mebibytes((double) resident)
                + " MiB outside it";
    }
}
