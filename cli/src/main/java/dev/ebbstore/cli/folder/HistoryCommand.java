package dev.ebbstore.cli.folder;

import dev.ebbstore.Store;
import dev.ebbstore.cli.Notes;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Instant;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code ebb history}. */
@Command(
        name = "history",
        description = {
            "List the versions that a folder keeps, oldest first.",
            "Each line has a version, a tab, and when it was logged, in UTC. The folder's store may be running."
        })
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
public final class HistoryCommand implements Callable<Integer> {
    @Spec
    private CommandSpec spec;

    @Parameters(paramLabel = "FOLDER", description = "The folder of a durable store.")
    private Path folder;

    @Option(
            names = "--since",
            paramLabel = "T",
            converter = Times.class,
            description = "Leave out what is older, " + Times.EXAMPLES + ".")
    private @Nullable Instant since;

    @Option(names = "--until", paramLabel = "T", converter = Times.class, description = "Leave out what is newer.")
    private @Nullable Instant until;

    private boolean hasListed;

    @Override
    public Integer call() {
        PrintWriter out = spec.commandLine().getOut();
        Store.history(folder, (time, version) -> {
            if ((since == null || !time.isBefore(since)) && (until == null || !time.isAfter(until))) {
                out.println(version + "\t" + (time.equals(Instant.EPOCH) ? "-" : Times.format(time)));
                hasListed = true;
            }
        });
        if (!hasListed) {
            Notes.print(spec, "the folder keeps no version from that period");
        }
        return 0;
    }
}
