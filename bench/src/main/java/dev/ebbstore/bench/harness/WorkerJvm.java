package dev.ebbstore.bench.harness;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Runs jobs one after another, each in a fresh JVM, so that no store sees another's garbage or compiled code. A job
 * that fails is noted and the run goes on. For one thread.
 */
public final class WorkerJvm {
    /** What the peers' own manuals ask for. Ebbstore needs only the limit on direct memory. */
    private static final List<String> FLAGS = List.of(
            "-XX:MaxDirectMemorySize=1024g",
            "--add-opens=java.base/java.nio=ALL-UNNAMED",
            "--add-opens=java.base/java.lang=ALL-UNNAMED",
            "--add-opens=java.base/java.lang.reflect=ALL-UNNAMED",
            "--add-opens=java.base/sun.nio.ch=ALL-UNNAMED",
            "--add-exports=java.base/jdk.internal.ref=ALL-UNNAMED",
            "--add-exports=java.base/jdk.internal.misc=ALL-UNNAMED",
            "--add-opens=java.base/java.io=ALL-UNNAMED",
            "--add-opens=java.base/java.util=ALL-UNNAMED",
            "--add-opens=jdk.compiler/com.sun.tools.javac=ALL-UNNAMED",
            "--add-exports=jdk.compiler/com.sun.tools.javac.file=ALL-UNNAMED",
            "--enable-native-access=ALL-UNNAMED",
            "-Dsun.misc.unsafe.memory.access=allow",
            "-Djmh.ignoreLock=true",
            "-Dlmdbjava.disable.checks=true",
            "-Djvm.resource.tracing=false",
            "-Ddisable.single.threaded.check=true",
            "-Dchronicle.analytics.disable=true",
            "-Dchronicle.announcer.disable=true",
            "-Dslf4j.internal.verbosity=ERROR");

    private static final Path HUGE_PAGES = Path.of("/sys/kernel/mm/transparent_hugepage");
    private static final long MIN_HEAP_BYTES = 512L << 20;
    private static final long ON_HEAP_BYTES_PER_ENTRY = 320;

    /** Room for inputs that are prepared on the heap, such as sorted keys. */
    private static final long INPUT_BYTES_PER_ENTRY = 32;

    private final Path java;
    private final List<String> userFlags;
    private final Path scratchParent;
    private final Path disk;
    private final PrintWriter progress;
    private final long startNanos = System.nanoTime();
    private final List<String> failures = new ArrayList<>();
    private @Nullable Environment environment;

    WorkerJvm(Path java, List<String> userFlags, Path scratchParent, Path disk, PrintWriter progress) {
        this.java = java;
        this.userFlags = userFlags;
        this.scratchParent = scratchParent;
        this.disk = disk;
        this.progress = progress;
    }

    /** Returns a roomy heap size: about four times what an on-heap store keeps alive, if the machine has that. */
    public static long heapBytes(int entries, boolean onHeap) {
        long perEntry = onHeap ? ON_HEAP_BYTES_PER_ENTRY : INPUT_BYTES_PER_ENTRY;
        return Math.min(Environment.physicalBytes() * 3 / 4, MIN_HEAP_BYTES + entries * perEntry);
    }

    /** Returns the flags for a heap that neither grows nor faults pages in while it is timed, on huge pages if it can. */
    public static List<String> fixedHeap(long bytes) {
        List<String> flags = new ArrayList<>(
                List.of("-Xms" + (bytes >> 20) + "m", "-Xmx" + (bytes >> 20) + "m", "-XX:+AlwaysPreTouch"));
        if (Files.exists(HUGE_PAGES)) {
            flags.add("-XX:+UseTransparentHugePages");
        }
        return flags;
    }

    /** Runs jobs, and returns the results that they gave. A job that failed gave too few. */
    public List<Measurement> run(List<? extends Job> jobs) throws IOException, InterruptedException {
        List<Measurement> results = new ArrayList<>();
        for (int i = 0; i < jobs.size(); i++) {
            show("[" + (i + 1) + "/" + jobs.size() + "] " + jobs.get(i).title());
            results.addAll(run(jobs.get(i)));
        }
        return results;
    }

    private List<Measurement> run(Job job) throws IOException, InterruptedException {
        Path scratch = Files.createTempDirectory(job.needsDisk() ? disk : scratchParent, "ebb-bench-");
        Process worker;
        try {
            Files.writeString(scratch.resolve(WorkerMain.JOB_FILE), Json.ONE_LINE.toJson(job));
            worker = new ProcessBuilder(command(job, scratch))
                    .redirectErrorStream(true)
                    .start();
        } catch (IOException e) {
            delete(scratch);
            throw e;
        }
        // Files left in shared memory would hold gigabytes until the next boot, so Ctrl-C cleans up too.
        Thread cleanUp = new Thread(() -> stop(worker, scratch));
        Runtime.getRuntime().addShutdownHook(cleanUp);
        try {
            List<Measurement> results = listen(worker);
            int status = worker.waitFor();
            if (status != 0) {
                failures.add(job.title() + " failed with exit status " + status + ".");
            }
            return results;
        } finally {
            stop(worker, scratch);
            forget(cleanUp);
        }
    }

    /** Returns a sentence for each job that failed. */
    public List<String> failures() {
        return List.copyOf(failures);
    }

    /** Returns what the workers ran on, or throws if none of them even started. */
    public Environment environment() throws IOException {
        if (environment == null) {
            throw new IOException(java + " ran no measurement. Check --java (JDK 17 or later) and --jvm-arg.");
        }
        return environment;
    }

    private List<String> command(Job job, Path scratch) {
        List<String> command = new ArrayList<>();
        command.add(java.toString());
        command.addAll(FLAGS);
        command.addAll(job.jvmFlags());
        command.addAll(userFlags);
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), WorkerMain.class.getName()));
        command.addAll(List.of(job.getClass().getName(), scratch.toString()));
        return command;
    }

    private List<Measurement> listen(Process worker) throws IOException {
        List<Measurement> results = new ArrayList<>();
        try (BufferedReader lines = worker.inputReader(StandardCharsets.UTF_8)) {
            for (String line = lines.readLine(); line != null; line = lines.readLine()) {
                if (line.startsWith(WorkerMain.RESULT_MARK)) {
                    results.add(
                            Json.ONE_LINE.fromJson(line.substring(WorkerMain.RESULT_MARK.length()), Measurement.class));
                } else if (line.startsWith(WorkerMain.ENVIRONMENT_MARK)) {
                    String json = line.substring(WorkerMain.ENVIRONMENT_MARK.length());
                    // The first worker's stands, since the simulation that may follow has a collector of its own.
                    environment =
                            Objects.requireNonNullElse(environment, Json.ONE_LINE.fromJson(json, Environment.class));
                } else {
                    show("    " + line);
                }
            }
        }
        return results;
    }

    private void show(String text) {
        long seconds = TimeUnit.NANOSECONDS.toSeconds(System.nanoTime() - startNanos);
        progress.println(String.format(Locale.ROOT, "%2d:%02d %s", seconds / 60, seconds % 60, text));
        progress.flush();
    }

    private static void forget(Thread shutdownHook) {
        try {
            Runtime.getRuntime().removeShutdownHook(shutdownHook);
        } catch (IllegalStateException shuttingDown) {
            // The hook has just ended the worker. Going on would start the next one.
            while (true) {
                LockSupport.park();
            }
        }
    }

    private static synchronized void stop(Process worker, Path scratch) {
        worker.destroyForcibly().onExit().join();
        if (Files.exists(scratch)) {
            delete(scratch);
        }
    }

    private static void delete(Path folder) {
        try (Stream<Path> tree = Files.walk(folder)) {
            for (Path path : tree.sorted(Comparator.reverseOrder()).toList()) {
                Files.delete(path);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
