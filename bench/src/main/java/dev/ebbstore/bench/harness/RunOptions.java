package dev.ebbstore.bench.harness;

import dev.ebbstore.bench.report.Report;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** The flags and the output that every measuring command has: a picocli mixin. */
public final class RunOptions {
    private static final Path SHARED_MEMORY = Path.of("/dev/shm");

    @Option(names = "--quick", description = "Small data and short rounds: a check, not a measurement.")
    boolean quick;

    @Option(
            names = "--java",
            paramLabel = "JDK",
            description = "The JDK folder, or java program, to measure on. Default: the one that runs ebb.")
    Path java = Path.of(System.getProperty("java.home"));

    @Option(
            names = "--jvm-arg",
            paramLabel = "FLAG",
            description = "A flag for the measuring JVMs, as in --jvm-arg=-XX:+UseZGC. May be repeated.")
    List<String> jvmFlags = new ArrayList<>();

    @Option(
            names = "--scratch",
            paramLabel = "FOLDER",
            description = "Where the other stores keep their files. Default: /dev/shm, or else the temporary folder.")
    @Nullable
    Path scratch;

    @Option(names = "--out", paramLabel = "FOLDER", description = "Where reports go. Default: ${DEFAULT-VALUE}.")
    Path out = Path.of("bench", "target", "reports");

    @Spec(Spec.Target.MIXEE)
    CommandSpec spec = CommandSpec.create();

    /** Tells whether the user asked for a quick run. */
    public boolean quick() {
        return quick;
    }

    /** Returns a flag's value for this kind of run. */
    public int choose(Count count) {
        return quick ? count.quick() : count.full();
    }

    /** Returns a flag's value, or refuses it. */
    public int inRange(String flag, int value, int least, int most) {
        if (value < least || value > most) {
            throw refusal(flag + " is " + value + ". Give " + least + " to " + most + ".");
        }
        return value;
    }

    /** Returns the exception that ends a command because of its command line. */
    public ParameterException refusal(String message) {
        return new ParameterException(spec.commandLine(), message);
    }

    /** Refuses what stands before a subcommand's name, which picocli would give to the parent and so ignore. */
    public void refuseParentsArguments() {
        if (!spec.parent().commandLine().getParseResult().matchedArgs().isEmpty()) {
            throw refusal(
                    "Put '" + spec.name() + "' right after '" + spec.parent().name() + "', and its flags after it.");
        }
    }

    /** Returns the command as it was typed, for a report. */
    public String typed() {
        return "ebb " + String.join(" ", spec.commandLine().getParseResult().originalArgs());
    }

    /** Prints results. */
    public void print(List<String> lines) {
        write(spec.commandLine().getOut(), lines);
    }

    /** Prints remarks, apart from the results. */
    public void remark(List<String> lines) {
        write(spec.commandLine().getErr(), lines);
    }

    /** Checks these flags and makes the report folder, so that a long run cannot fail on them at its end. */
    public WorkerJvm prepare() throws IOException {
        return prepare(List.of(), null);
    }

    /** As {@link #prepare()}, and checks the folder of the jobs that need a disk: the given one, or the report folder. */
    public WorkerJvm prepare(List<? extends Job> jobs, @Nullable Path disk) throws IOException {
        Path program = Files.isDirectory(java) ? java.resolve("bin").resolve("java") : java;
        if (!Files.isExecutable(program)) {
            throw refusal("Cannot run " + program + ". Give --java the folder of a JDK.");
        }
        Path scratchParent = scratch;
        if (scratchParent == null) {
            scratchParent =
                    isWritableFolder(SHARED_MEMORY) ? SHARED_MEMORY : Path.of(System.getProperty("java.io.tmpdir"));
        }
        if (!Files.exists(out)) {
            Files.createDirectories(out);
        }
        for (Path folder : List.of(scratchParent, out)) {
            if (!isWritableFolder(folder)) {
                throw refusal(folder + " is not a folder that can be written to.");
            }
        }
        Path diskParent = disk == null ? out : disk;
        if (jobs.stream().anyMatch(Job::needsDisk)) {
            requireRealDisk(diskParent);
        }
        return new WorkerJvm(
                program, jvmFlags, scratchParent, diskParent, spec.commandLine().getErr());
    }

    /** Refuses a folder in which a force would reach no disk. */
    private void requireRealDisk(Path folder) throws IOException {
        if (!isWritableFolder(folder)) {
            throw refusal(folder + " is not a folder that can be written to.");
        }
        String type = Files.getFileStore(folder).type();
        if (type.equals("tmpfs") || type.equals("ramfs")) {
            throw refusal(folder + " is on " + type + ", which is memory. Give --disk a folder on a real disk.");
        }
    }

    /** Prints a report, and writes it into the report folder as NAME.html and NAME.md. */
    public void publish(String name, Report report) throws IOException {
        print(report.toText().lines().toList());
        save(name + ".html", report.toHtml());
        save(name + ".md", report.toMarkdown());
    }

    /** Writes a file into the report folder, and says so. */
    public void save(String name, String content) throws IOException {
        remark(List.of("Wrote " + Files.writeString(out.resolve(name), content)));
    }

    private static void write(PrintWriter writer, List<String> lines) {
        lines.forEach(writer::println);
        writer.flush();
    }

    private static boolean isWritableFolder(Path path) {
        return Files.isDirectory(path) && Files.isWritable(path);
    }
}
