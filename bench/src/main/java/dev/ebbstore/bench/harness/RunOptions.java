package dev.ebbstore.bench.harness;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;

/** The flags that every measuring command has: a picocli mixin. */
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
            description = "Where LMDB and RocksDB keep their files. Default: /dev/shm, or else the temporary folder.")
    @Nullable
    Path scratch;

    @Option(names = "--out", paramLabel = "FOLDER", description = "Where reports go. Default: ${DEFAULT-VALUE}.")
    Path out = Path.of("bench", "target", "reports");

    /** Tells whether the user asked for a quick run. */
    public boolean quick() {
        return quick;
    }

    /** Checks these flags and makes the report folder, so that a long run cannot fail on them at its end. */
    public WorkerJvm prepare(CommandLine command) throws IOException {
        Path program = Files.isDirectory(java) ? java.resolve("bin").resolve("java") : java;
        if (!Files.isExecutable(program)) {
            throw new ParameterException(command, "Cannot run " + program + ". Give --java the folder of a JDK.");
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
                throw new ParameterException(command, folder + " is not a folder that can be written to.");
            }
        }
        return new WorkerJvm(program, jvmFlags, scratchParent, command.getErr());
    }

    /** Writes a file into the report folder, and says so. */
    public void save(CommandLine command, String name, String content) throws IOException {
        command.getErr().println("Wrote " + Files.writeString(out.resolve(name), content));
        command.getErr().flush();
    }

    private static boolean isWritableFolder(Path path) {
        return Files.isDirectory(path) && Files.isWritable(path);
    }
}
