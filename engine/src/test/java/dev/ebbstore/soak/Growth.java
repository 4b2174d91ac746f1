package dev.ebbstore.soak;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/**
 * One kind of memory, sampled over a run. It has grown if even the least sample of the last third is well above the
 * greatest of the first third: a leak gets there, and a passing peak does not.
 */
final class Growth {
    private static final double MIB = 1 << 20;

    private final String name;
    private final long slackMib;
    private final List<Long> samples = new ArrayList<>();

    Growth(String name, long slackMib) {
        this.name = name;
        this.slackMib = slackMib;
    }

    /** The serial collector leaves dead objects in place in three full collections out of four. */
    static long heapInUse() {
        long least = Long.MAX_VALUE;
        for (int i = 0; i < 4; i++) {
            System.gc();
            least = Math.min(
                    least,
                    ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed());
        }
        return least;
    }

    /** Zero where the system does not say. */
    static long resident() throws IOException {
        Path status = Path.of("/proc/self/status");
        return !Files.exists(status)
                ? 0
                : Files.readAllLines(status).stream()
                        .filter(line -> line.startsWith("VmRSS:"))
                        .mapToLong(line -> Long.parseLong(line.replaceAll("\\D", "")) << 10)
                        .sum();
    }

    /** Returns the sample as text. */
    String add(long bytes) {
        samples.add(bytes);
        return String.format(Locale.ROOT, "  %s %6.1f MiB", name, bytes / MIB);
    }

    void requireFlat() {
        int third = samples.size() / 3;
        if (third < 3) {
            System.out.println("Too few samples to judge " + name + " memory.");
            return;
        }
        long early = samples.stream().limit(third).reduce(0L, Math::max);
        long late = samples.stream().skip(samples.size() - third).reduce(Long.MAX_VALUE, Math::min);
        if (late > early + early / 10 + slackMib * MIB) {
            throw new AssertionError(
                    String.format(Locale.ROOT, "%s memory grew from %.1f to %.1f MiB", name, early / MIB, late / MIB));
        }
    }
}
