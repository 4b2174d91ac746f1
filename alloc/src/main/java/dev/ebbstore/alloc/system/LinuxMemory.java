package dev.ebbstore.alloc.system;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ebbstore.alloc.Limit;
import dev.ebbstore.alloc.system.SystemMemory.Pool;
import dev.ebbstore.alloc.system.SystemMemory.Reading;
import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/**
 * Reads the machine's memory from {@code /proc}, and the limits of the process's control group and those above it. The
 * JDK's own figures will not do: they count the file cache as used. What cannot be read sets no limit.
 */
final class LinuxMemory implements Supplier<Reading> {
    private static final long ABSENT = -1;
    private static final int KIB = 1024;

    /** The names that each version of control groups uses. */
    private enum Version {
        V1("memory.usage_in_bytes", "total_"),
        V2("memory.current", "");

        final String usageFile;
        final String statPrefix;

        Version(String usageFile, String statPrefix) {
            this.usageFile = usageFile;
            this.statPrefix = statPrefix;
        }
    }

    private record Group(Version version, File folder) {}

    private final File root;
    private final List<Group> groups = new ArrayList<>();

    LinuxMemory(Path root) {
        this.root = root.toFile();
        List<String> mounts = read(this.root, "proc/self/mountinfo").lines().toList();
        for (String line : read(this.root, "proc/self/cgroup").lines().toList()) {
            // hierarchy:controllers:path
            String[] fields = line.split(":", 3);
            if (fields.length == 3 && (fields[1].isEmpty() || namesMemory(fields[1]))) {
                Version version = fields[1].isEmpty() ? Version.V2 : Version.V1;
                mounts.forEach(mount -> addGroups(version, fields[2], mount));
            }
        }
    }

    @Override
    public Reading get() {
        // The process comes last: if it grows meanwhile, its growth is not taken for that of other processes.
        List<Pool> pools = new ArrayList<>();
        String machine = read(root, "proc/meminfo");
        long total = KIB * number(machine, "MemTotal:");
        if (total > 0) {
            long available = KIB * number(machine, "MemAvailable:");
            pools.add(new Pool(Limit.Kind.MACHINE, total, available < 0 ? 0 : total - available));
        }
        for (Group group : groups) {
            long limit = limitBytes(group);
            if (limit > 0 && limit < (total > 0 ? total : Limit.NONE.bytes())) {
                pools.add(new Pool(Limit.Kind.CONTAINER, limit, usedBytes(group)));
            }
        }
        long javaHeapBytes = Runtime.getRuntime().totalMemory();
        return Reading.withThisJavaHeap(pools, residentBytes(read(root, "proc/self/status"), javaHeapBytes));
    }

    /**
     * What the process has resident, without mapped files where the kernel tells them apart. The JVM's only shared
     * memory is the Java heap of ZGC, which before JDK 24 may be mapped, and so counted, three times.
     */
    static long residentBytes(String status, long javaHeapBytes) {
        long anonymous = number(status, "RssAnon:");
        return anonymous == ABSENT
                ? KIB * Math.max(0, number(status, "VmRSS:"))
                : KIB * anonymous + Math.min(KIB * Math.max(0, number(status, "RssShmem:")), javaHeapBytes);
    }

    /**
     * Version 1 also tells the lowest limit of the groups above, which a container's mount does not show. Version 2 has
     * a second limit, beyond which the kernel slows the group to a crawl.
     */
    private static long limitBytes(Group group) {
        File folder = group.folder();
        boolean isFirst = group.version() == Version.V1;
        long hard = number(read(folder, isFirst ? "memory.limit_in_bytes" : "memory.max"), "");
        long other = isFirst
                ? number(read(folder, "memory.stat"), "hierarchical_memory_limit ")
                : number(read(folder, "memory.high"), "");
        return hard > 0 && other > 0 ? Math.min(hard, other) : Math.max(hard, other);
    }

    /** A mount is "id parent device root point options... - type source options", and may show only a subtree. */
    private void addGroups(Version version, String path, String mount) {
        List<String> fields = List.of(mount.split(" ", -1));
        int dash = fields.indexOf("-");
        if (dash < 5 || dash + 3 >= fields.size()) {
            return;
        }
        String type = fields.get(dash + 1);
        if (version == Version.V2
                ? type.equals("cgroup2")
                : type.equals("cgroup") && namesMemory(fields.get(dash + 3))) {
            File folder = new File(root, unescape(fields.get(4)));
            groups.add(new Group(version, folder));
            String subtree = unescape(fields.get(3));
            String prefix = subtree.endsWith("/") ? subtree : subtree + "/";
            if (path.startsWith(prefix) && path.length() > prefix.length()) {
                for (String name : path.substring(prefix.length()).split("/", -1)) {
                    folder = new File(folder, name);
                    groups.add(new Group(version, folder));
                }
            }
        }
    }

    /** The kernel drops cached files before it kills. */
    private static long usedBytes(Group group) {
        String stat = read(group.folder(), "memory.stat");
        long used = number(read(group.folder(), group.version().usageFile), "");
        for (String cache : List.of("active_file ", "inactive_file ", "slab_reclaimable ")) {
            used -= Math.max(0, number(stat, group.version().statPrefix + cache));
        }
        return Math.max(0, used);
    }

    private static boolean namesMemory(String list) {
        return List.of(list.split(",", -1)).contains("memory");
    }

    private static String unescape(String path) {
        return path.replace("\\040", " ").replace("\\134", "\\");
    }

    /** The number that follows a label at the start of a line. */
    private static long number(String text, String label) {
        int line = ("\n" + text).indexOf("\n" + label);
        if (line < 0) {
            return ABSENT;
        }
        String rest = text.substring(line + label.length()).stripLeading();
        int digits = 0;
        while (digits < rest.length() && Character.isDigit(rest.charAt(digits))) {
            digits++;
        }
        try {
            return digits == 0 ? ABSENT : Long.parseLong(rest, 0, digits, 10);
        } catch (NumberFormatException unlimited) {
            return ABSENT;
        }
    }

    /** A stream, because a channel needs direct memory, and an interrupt would close it. */
    private static String read(File folder, String name) {
        try (InputStream in = new FileInputStream(new File(folder, name))) {
            return new String(in.readAllBytes(), UTF_8);
        } catch (IOException | SecurityException unreadable) {
            return "";
        }
    }
}
