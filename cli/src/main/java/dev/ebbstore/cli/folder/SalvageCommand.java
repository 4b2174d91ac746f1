package dev.ebbstore.cli.folder;

import dev.ebbstore.Store;
import dev.ebbstore.cli.CommandException;
import dev.ebbstore.cli.Formats;
import dev.ebbstore.cli.Loading;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code ebb salvage}. */
@Command(
        name = "salvage",
        description = {
            "Copy the last good version of a damaged folder into a new one.",
            "The damaged folder is not changed. A note says where the damage is."
        })
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
public final class SalvageCommand implements Callable<Integer> {
    @Spec
    private CommandSpec spec;

    @Parameters(index = "0", paramLabel = "DAMAGED", description = "The folder of a durable store that is not open.")
    private Path damaged;

    @Parameters(index = "1", paramLabel = "NEW", description = "A folder that is absent or empty.")
    private Path folder;

    @Override
    public Integer call() {
        // The damaged folder must stay as it is, and deleting it later must not take the copy with it.
        if (folder.toAbsolutePath()
                .normalize()
                .startsWith(damaged.toAbsolutePath().normalize())) {
            throw new CommandException("the new folder " + folder + " must lie outside " + damaged);
        }
        String saved;
        try (Store store = Loading.measured(spec, builder -> builder.salvage(damaged, folder))) {
            saved = StoreArgument.summary(store);
        }
        spec.commandLine()
                .getOut()
                .println("Salvaged " + saved + ", into " + Formats.printable(folder.toString()) + ".");
        return 0;
    }
}
