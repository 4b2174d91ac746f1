package dev.ebbstore.cli.folder;

import dev.ebbstore.Store;
import dev.ebbstore.cli.Formats;
import dev.ebbstore.cli.Loading;
import java.nio.file.Path;
import java.time.Instant;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code ebb restore}. */
@Command(
        name = "restore",
        description = {
            "Make a new folder from a backup, or from a version of another folder.",
            "The source is not changed, and its store may be running. The version keeps its number."
        })
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
public final class RestoreCommand implements Callable<Integer> {
    @Spec
    private CommandSpec spec;

    @Parameters(
            index = "0",
            paramLabel = "SOURCE",
            description = "A checkpoint file, or the folder of a durable store.")
    private Path source;

    @Parameters(index = "1", paramLabel = "NEW-FOLDER", description = "A folder that is absent or empty.")
    private Path folder;

    @Option(
            names = "--version",
            paramLabel = "N",
            description = "Restore this version, and not the newest. 'ebb history' lists them.")
    private @Nullable Long version;

    @Option(
            names = "--time",
            paramLabel = "T",
            converter = Times.class,
            description = "Restore the last version up to this time, " + Times.EXAMPLES + ".")
    private @Nullable Instant time;

    /** picocli leaves out both of its standard options, since one of them is also named --version. */
    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            description = "Show this help message and exit.")
    boolean help;

    @Override
    public Integer call() {
        if (version != null && time != null) {
            throw new ParameterException(spec.commandLine(), "give --version or --time, and not both");
        }
        if (version != null && version < 0) {
            throw new ParameterException(spec.commandLine(), "--version must be 0 or more, and is " + version);
        }
        String restored;
        try (Store store =
                Loading.measured(spec, builder -> chooseVersion(builder).restore(source, folder))) {
            restored = StoreArgument.summary(store);
        }
        spec.commandLine()
                .getOut()
                .println("Restored " + restored + ", into " + Formats.printable(folder.toString()) + ".");
        return 0;
    }

    private Store.Builder chooseVersion(Store.Builder builder) {
        if (version != null) {
            return builder.upTo(version);
        }
        return time == null ? builder : builder.upTo(time);
    }
}
