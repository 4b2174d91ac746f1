package dev.ebbstore.cli.folder;

import dev.ebbstore.Store;
import dev.ebbstore.cli.CommandException;
import dev.ebbstore.cli.Formats;
import dev.ebbstore.cli.Loading;
import dev.ebbstore.cli.Progress;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code ebb backup}. */
@Command(
        name = "backup",
        description = {
            "Write the newest version of a folder to a checkpoint file.",
            "The folder's store may be running, and is not held up. This loads the data, so it needs as much memory."
        })
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
public final class BackupCommand implements Callable<Integer> {
    @Spec
    private CommandSpec spec;

    @Parameters(index = "0", paramLabel = "FOLDER", description = "The folder of a durable store.")
    private Path folder;

    @Parameters(index = "1", paramLabel = "FILE", description = "The backup. An earlier one is replaced atomically.")
    private Path file;

    @Override
    public Integer call() throws IOException {
        requirePlaceForFile();
        String saved;
        try (Store store = Loading.measured(spec, builder -> builder.openReadOnly(folder));
                Progress progress = Progress.ofItems("Saving", Progress.UNKNOWN, "files")) {
            store.checkpoint(file);
            saved = StoreArgument.summary(store);
        } catch (IllegalArgumentException reservedName) {
            throw new CommandException(String.valueOf(reservedName.getMessage()), reservedName);
        }
        spec.commandLine()
                .getOut()
                .println("Backed up " + saved + ", to " + Formats.printable(file.toString()) + " ("
                        + Formats.bytes(Files.size(file)) + ").");
        return 0;
    }

    /** Loading may take minutes, so a mistyped name is refused first. */
    private void requirePlaceForFile() {
        if (Files.isDirectory(file)) {
            throw new CommandException(
                    file + " is a folder, and a backup is a file; name one, such as " + file.resolve("backup.ebb"));
        }
        Path parent = file.toAbsolutePath().getParent();
        if (parent != null && !Files.isDirectory(parent)) {
            throw new CommandException("cannot write " + file + ": there is no folder " + parent);
        }
    }
}
