package dev.ebbstore.alloc.system;

import static dev.ebbstore.alloc.Limit.Kind.CONTAINER;
import static dev.ebbstore.alloc.Limit.Kind.MACHINE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ebbstore.alloc.Limit;
import dev.ebbstore.alloc.system.SystemMemory.Pool;
import dev.ebbstore.alloc.system.SystemMemory.Reading;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SystemMemoryTest {
    private static final long MIB = 1 << 20;
    private static final Pool WHOLE_MACHINE = new Pool(MACHINE, 8192 * MIB, 2048 * MIB);

    @TempDir
    Path root;

    /** The share of all heaps in a container of 2 GiB. Every figure is in MiB. */
    private static long share(long used, long resident, long held, long javaHeap, long maxJavaHeap) {
        Pool container = new Pool(CONTAINER, 2048 * MIB, used * MIB);
        Reading reading =
                new Reading(List.of(WHOLE_MACHINE, container), resident * MIB, javaHeap * MIB, maxJavaHeap * MIB);
        Limit limit = SystemMemory.limit(reading, held * MIB);
        assertThat(limit.kind()).isEqualTo(CONTAINER);
        return limit.bytes() / MIB;
    }

    @Test
    void aFullJavaHeapIsAllowedForOnceHoweverMuchOfItIsResident() {
        long expected = 2048 - 32 - 512 - 96;
        assertThat(share(40, 40, 0, 32, 512)).isEqualTo(expected);
        assertThat(share(560, 560, 0, 512, 512)).isEqualTo(expected);
        assertThat(share(1560, 1560, 1000, 512, 512)).isEqualTo(expected);
    }

    @Test
    void otherProcessesAndOtherNativeMemoryCount() {
        assertThat(share(340, 40, 0, 32, 512)).isEqualTo(2048 - 32 - 512 - 96 - 300);
        assertThat(share(832, 832, 100, 32, 512)).isEqualTo(2048 - 32 - 512 - 700);
    }

    @Test
    void anOversizedJavaHeapLeavesAShareWhileThatIsReallyFree() {
        assertThat(share(40, 40, 0, 32, 2000)).isEqualTo(128);
        assertThat(share(2000, 2000, 0, 1950, 2000)).isEqualTo(16);
        assertThat(share(40, 40, 0, 32, 64_000)).isEqualTo(2048 - 32 - 512 - 96);
    }

    @Test
    void controlGroupsOfVersion2AreReadUpToTheirRoot() throws IOException {
        machine("0::/pod/app\n", "30 23 0:26 / /sys/fs/cgroup rw,nosuid shared:4 - cgroup2 cgroup2 rw\n");
        write("sys/fs/cgroup/pod/memory.max", 512 * MIB + "\n");
        write("sys/fs/cgroup/pod/memory.current", 500 * MIB + "\n");
        write("sys/fs/cgroup/pod/memory.stat", "anon 1\ninactive_file " + 300 * MIB + "\nactive_file " + 100 * MIB);
        write("sys/fs/cgroup/pod/app/memory.max", "max\n");
        Reading reading = new LinuxMemory(root).get();
        assertThat(reading.pools()).containsExactly(WHOLE_MACHINE, new Pool(CONTAINER, 512 * MIB, 100 * MIB));
        assertThat(reading.residentBytes()).isEqualTo(41 * MIB);
    }

    @Test
    void aContainerThatSeesOnlyItsOwnGroupIsRead() throws IOException {
        machine("0::/\n", "30 23 0:26 / /sys/fs/cgroup ro - cgroup2 cgroup rw\n");
        write("sys/fs/cgroup/memory.max", 256 * MIB + "\n");
        LinuxMemory linux = new LinuxMemory(root);
        assertThat(linux.get().pools()).containsExactly(WHOLE_MACHINE, new Pool(CONTAINER, 256 * MIB, 0));
        write("sys/fs/cgroup/memory.max", 300 * MIB + "\n");
        assertThat(linux.get().pools()).contains(new Pool(CONTAINER, 300 * MIB, 0));
    }

    @Test
    void controlGroupsOfVersion1AreReadWhereTheyAreMounted() throws IOException {
        machine("5:cpu:/other\n4:memory:/docker/a:b/job\n0::/\n", """
                31 23 0:27 /other /cg/cpu ro - cgroup cgroup rw,cpu
                32 23 0:28 /docker/a:b /cg/my\\040memory ro - cgroup cgroup rw,memory
                """);
        write("cg/cpu/memory.limit_in_bytes", "1000\n");
        write("cg/my memory/memory.limit_in_bytes", "9223372036854771712\n");
        write("cg/my memory/job/memory.limit_in_bytes", 256 * MIB + "\n");
        write("cg/my memory/job/memory.usage_in_bytes", 90 * MIB + "\n");
        write("cg/my memory/job/memory.stat", "inactive_file 5\ntotal_inactive_file " + 30 * MIB + "\n");
        assertThat(new LinuxMemory(root).get().pools())
                .containsExactly(WHOLE_MACHINE, new Pool(CONTAINER, 256 * MIB, 60 * MIB));
    }

    @Test
    void theLimitOfAParentThatTheMountDoesNotShowBinds() throws IOException {
        machine("4:memory:/task/app\n", "32 23 0:28 /task/app /cg ro - cgroup cgroup rw,memory\n");
        write("cg/memory.limit_in_bytes", "9223372036854771712\n");
        write("cg/memory.stat", "cache 0\nhierarchical_memory_limit " + 700 * MIB + "\n");
        assertThat(new LinuxMemory(root).get().pools())
                .containsExactly(WHOLE_MACHINE, new Pool(CONTAINER, 700 * MIB, 0));
    }

    @Test
    void theLowerOfMemoryHighAndMemoryMaxBinds() throws IOException {
        machine("0::/\n", "30 23 0:26 / /cg ro - cgroup2 cgroup rw\n");
        LinuxMemory linux = new LinuxMemory(root);
        for (String limits : List.of("max 1000", "1000 max", "1000 2000", "2000 1000")) {
            write("cg/memory.max", limits.substring(0, limits.indexOf(' ')));
            write("cg/memory.high", limits.substring(limits.indexOf(' ') + 1));
            assertThat(linux.get().pools()).containsExactly(WHOLE_MACHINE, new Pool(CONTAINER, 1000, 0));
        }
    }

    @Test
    void aJavaHeapThatIsMappedThreeTimesIsResidentOnce() {
        String status = "VmRSS:\t1300000 kB\nRssAnon:\t40960 kB\nRssShmem:\t" + 3 * 400 * 1024 + " kB\n";
        assertThat(LinuxMemory.residentBytes(status, 400 * MIB)).isEqualTo(440 * MIB);
    }

    @Test
    void aKernelWithoutRssAnonStillTellsWhatIsResident() {
        assertThat(LinuxMemory.residentBytes("Name:\tjava\nVmRSS:\t51200 kB\n", 400 * MIB))
                .isEqualTo(50 * MIB);
    }

    @Test
    void missingOrGarbledFilesSetNoLimit() throws IOException {
        assertThat(SystemMemory.limit(new LinuxMemory(root).get(), 0)).isEqualTo(Limit.NONE);
        machine("nonsense\n0::/\n", "-\n1 2 3 4 5 -\n30 23 0:26 / /cg ro - cgroup2 cgroup rw\n");
        write("cg/memory.max", "99999999999999999999999\n");
        assertThat(new LinuxMemory(root).get().pools()).containsExactly(WHOLE_MACHINE);
    }

    private void machine(String groups, String mounts) throws IOException {
        write("proc/meminfo", "MemTotal:        8388608 kB\nMemFree:  1 kB\nMemAvailable:    6291456 kB\n");
        write("proc/self/status", "Name:\tjava\nRssAnon:\t   40960 kB\nRssFile:\t 9 kB\nRssShmem:\t 1024 kB\n");
        write("proc/self/cgroup", groups);
        write("proc/self/mountinfo", mounts);
    }

    private void write(String name, String text) throws IOException {
        Files.createDirectories(root.resolve(name).getParent());
        Files.writeString(root.resolve(name), text);
    }
}
