package dev.ebbstore;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Each scenario runs in a JVM of its own, whose Java heap is resident from the start and so adds nothing later. */
@Tag("stress")
@EnabledOnOs(OS.LINUX)
class ResidentMemoryTest {
    private static final long MIB = 1 << 20;
    private static final long LOAD_BYTES = 2048 * MIB;
    private static final long CHUNK_BYTES = 32 * MIB;
    private static final int BATCH = 50_000;

    enum Scenario {
        CLEAR_AND_TRIM,
        DELETE_AND_COMPACT,
        FILL
    }

    @ParameterizedTest
    @EnumSource(Scenario.class)
    void holds(Scenario scenario, @TempDir Path directory) throws Exception {
        Path output = directory.resolve("output");
        Process child = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-Xms128m",
                        "-Xmx128m",
                        "-XX:+AlwaysPreTouch",
                        "-XX:MaxDirectMemorySize=3g",
                        "-cp",
                        System.getProperty("java.class.path"),
                        ResidentMemoryTest.class.getName(),
                        scenario.name())
                .redirectErrorStream(true)
                .redirectOutput(output.toFile())
                .start();
        try {
            assertThat(child.waitFor(10, TimeUnit.MINUTES)).isTrue();
            System.out.print(Files.readString(output));
            assertThat(child.exitValue()).as(Files.readString(output)).isZero();
        } finally {
            child.destroyForcibly();
        }
    }

    public static void main(String[] arguments) throws IOException {
        Scenario scenario = Scenario.valueOf(arguments[0]);
        Store.builder().open().close(); // The MBean server belongs to the JVM's own share.
        long start = residentBytes();
        long limit = scenario == Scenario.FILL ? LOAD_BYTES : 2 * LOAD_BYTES;
        try (Store store = Store.builder().maxBytes(limit).open()) {
            LongMap map = store.longMap("map");
            switch (scenario) {
                case CLEAR_AND_TRIM -> clearAndTrim(store, map, start);
                case DELETE_AND_COMPACT -> deleteAndCompact(store, map, start);
                case FILL -> fill(store, map, start);
            }
        }
    }

    private static void clearAndTrim(Store store, LongMap map, long start) throws IOException {
        for (int round = 0; round < 3; round++) {
            load(store, map, LOAD_BYTES);
            assertThat(report("loaded", store, start)).isGreaterThan(LOAD_BYTES);
            store.write(map::clear);
            store.trim();
            assertThat(report("cleared and trimmed", store, start)).isLessThan(128 * MIB);
        }
    }

    private static void deleteAndCompact(Store store, LongMap map, long start) throws IOException {
        long entries = load(store, map, LOAD_BYTES);
        // Ranges in a scattered order, so that the rewritten leaves do not simply fill the first slabs.
        int range = 5000;
        long ranges = entries / range;
        SplittableRandom random = new SplittableRandom(2);
        for (long i = 0; i < ranges; i++) {
            long first = i * 1_000_003 % ranges * range;
            long[] doomed = LongStream.range(first, first + range)
                    .filter(key -> random.nextInt(10) != 0)
                    .toArray();
            store.write(tx -> map.removeAll(tx, doomed));
        }
        store.trim();
        report("90% deleted and trimmed", store, start);
        store.compact();
        long resident = report("compacted", store, start);
        MemoryStats stats = store.stats();
        assertThat(stats.entriesByMap().get("map")).isBetween(entries * 99 / 1000, entries * 101 / 1000);
        assertThat(stats.reservedBytes()).isLessThanOrEqualTo(stats.liveBytes() * 3 / 2 + CHUNK_BYTES);
        assertThat(resident).isLessThan(stats.reservedBytes() + 128 * MIB);
        store.verify();
    }

    private static void fill(Store store, LongMap map, long start) throws IOException {
        assertThatThrownBy(() -> load(store, map, Long.MAX_VALUE)).isInstanceOf(StoreFullException.class);
        assertThat(report("full", store, start)).isBetween(LOAD_BYTES * 95 / 100, LOAD_BYTES * 105 / 100);
    }

    /** Appends random values until this many bytes are live, and returns how many. */
    private static long load(Store store, LongMap map, long liveBytes) {
        SplittableRandom random = new SplittableRandom(1);
        long[] keys = new long[BATCH];
        long[] values = new long[BATCH];
        long entries = 0;
        while (store.stats().liveBytes() < liveBytes) {
            for (int i = 0; i < BATCH; i++) {
                keys[i] = entries++;
                values[i] = random.nextLong();
            }
            store.write(tx -> map.putAll(tx, keys, values, (old, added) -> added));
        }
        return entries;
    }

    /** Returns the growth of resident memory. */
    private static long report(String stage, Store store, long start) throws IOException {
        long growth = residentBytes() - start;
        MemoryStats stats = store.stats();
        System.out.printf(
                Locale.ROOT,
                "JDK %d, %s: resident %+d MiB, reserved %d MiB, live %d MiB%n",
                Runtime.version().feature(),
                stage,
                growth / MIB,
                stats.reservedBytes() / MIB,
                stats.liveBytes() / MIB);
        return growth;
    }

    private static long residentBytes() throws IOException {
        String line = Files.readAllLines(Path.of("/proc/self/status")).stream()
                .filter(candidate -> candidate.startsWith("VmRSS:"))
                .findAny()
                .orElseThrow();
        return Long.parseLong(line.replaceAll("\\D", "")) * 1024;
    }
}
