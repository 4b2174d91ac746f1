package dev.ebbstore.bench.harness;

import com.sun.management.OperatingSystemMXBean;
import dev.ebbstore.bench.report.Figures;
import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;
import java.util.List;

/** The machine and the JVM that a worker ran on. */
public record Environment(
        String processor, int cores, long memoryBytes, String system, String jvm, List<String> collectors) {
    static Environment ofThisJvm() {
        return new Environment(
                ProcFile.field("/proc/cpuinfo", "model name").orElse(System.getProperty("os.arch")),
                Runtime.getRuntime().availableProcessors(),
                physicalBytes(),
                System.getProperty("os.name") + " " + System.getProperty("os.arch"),
                System.getProperty("java.vm.name") + " " + Runtime.version(),
                ManagementFactory.getGarbageCollectorMXBeans().stream()
                        .map(GarbageCollectorMXBean::getName)
                        .toList());
    }

    static long physicalBytes() {
        return ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class).getTotalMemorySize();
    }

    /** Returns one sentence for a report. */
    public String describe() {
        return processor + ", " + cores + " cores, " + Figures.number(memoryBytes / (double) (1 << 30)) + " GiB, "
                + system + "; " + jvm + " with " + String.join(", ", collectors) + ".";
    }
}
