package dev.ebbstore.internal.log;

import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Objects;
import java.util.concurrent.ThreadLocalRandom;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Who has a folder open, as its file {@code owner} says in one line.
 *
 * @param process its id
 * @param host where it runs
 * @param startMillis when it started, or zero if the system does not say
 * @param folder a hash of the folder's identity, which a copy of the folder does not share
 * @param opening random, and so different each time that the folder is opened
 */
record Owner(long process, String host, long startMillis, int folder, long opening) {
    private static final Pattern LINE = Pattern.compile(
            "process (\\d{1,18}) on ([\\w.-]{1,64}) since (\\d{1,18}), folder (\\d{1,10}), opening (\\d{1,18})\n");

    private static final Path PROCESSES = Path.of("/proc");
    private static final long MOST_OPENING = 1_000_000_000_000_000_000L;

    /** This process, about to open a folder. */
    static Owner of(Path folder) throws IOException {
        Disk.Stamp stamp = RealDisk.stampOf(folder);
        Object identity = Objects.requireNonNullElse(stamp == null ? null : stamp.identity(), folder);
        ProcessHandle self = ProcessHandle.current();
        return new Owner(
                self.pid(),
                hostName(),
                startOf(self),
                identity.toString().hashCode() & Integer.MAX_VALUE,
                ThreadLocalRandom.current().nextLong(MOST_OPENING));
    }

    /** Returns null if the text names nobody. */
    static @Nullable Owner parse(String text) {
        Matcher line = LINE.matcher(text);
        return line.lookingAt()
                ? new Owner(
                        Long.parseLong(line.group(1)),
                        line.group(2),
                        Long.parseLong(line.group(3)),
                        (int) Long.parseLong(line.group(4)),
                        Long.parseLong(line.group(5)))
                : null;
    }

    String line() {
        return "process " + process + " on " + host + " since " + startMillis + ", folder " + folder + ", opening "
                + opening + "\n";
    }

    String where() {
        return "in process " + process + " on " + host;
    }

    /**
     * Whether this owner, in another process than the opener's, is known to have the folder open still. In doubt it is
     * not, since nobody should have to remove a stale record.
     */
    boolean isSeenToHold(Path path, Owner opener) {
        if (Files.isDirectory(PROCESSES.resolve("self/fd"))) {
            return hasLockFileOpen(path);
        }
        return host.equals(opener.host)
                && startMillis != 0
                && ProcessHandle.of(process).map(Owner::startOf).orElse(0L) == startMillis;
    }

    /** Linux shows this. It is not fooled by a reused process id, a zombie or a clock that was set. */
    private boolean hasLockFileOpen(Path path) {
        String lock = path.resolve(Folder.LOCK).toString();
        try (DirectoryStream<Path> descriptors = Files.newDirectoryStream(PROCESSES.resolve(process + "/fd"))) {
            for (Path descriptor : descriptors) {
                String target = targetOf(descriptor);
                if (target.equals(lock) || target.equals(lock + " (deleted)")) {
                    return true;
                }
            }
            return false;
        } catch (IOException | DirectoryIteratorException goneOrHidden) {
            return false;
        }
    }

    private static String targetOf(Path descriptor) {
        try {
            return Files.readSymbolicLink(descriptor).toString();
        } catch (IOException closedMeanwhile) {
            return "";
        }
    }

    private static long startOf(ProcessHandle process) {
        return process.info().startInstant().orElse(Instant.EPOCH).toEpochMilli();
    }

    /** InetAddress would ask a name server, which may take seconds. */
    private static String hostName() {
        String name;
        try (InputStream in = new FileInputStream("/proc/sys/kernel/hostname")) {
            name = new String(in.readNBytes(64), StandardCharsets.US_ASCII).strip();
        } catch (IOException notLinux) {
            name = Objects.requireNonNullElse(System.getenv("COMPUTERNAME"), "");
        }
        return name.matches("[\\w.-]{1,64}") ? name : "localhost";
    }
}
