package dev.ebbstore.cli.folder;

import dev.ebbstore.Store;
import dev.ebbstore.cli.Formats;
import dev.ebbstore.cli.Progress;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** {@code ebb verify}. */
@Command(
        name = "verify",
        description = "Check that a checkpoint or folder is whole and can be loaded. Exits with 1 if not.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
public final class VerifyCommand implements Callable<Integer> {
    @Spec
    private CommandSpec spec;

    @Mixin
    private StoreArgument source;

    @Override
    public Integer call() {
        try (Store store = source.restore()) {
            if (source.isFolder()) {
                // Loading reads neither the history nor the fallback, and does without a bad checkpoint if it can.
                try (Progress progress = Progress.ofItems("Checking", Progress.UNKNOWN, "files")) {
                    store.verify();
                }
            }
            String found =
                    StoreArgument.contents(store) + (source.isFolder() ? " at " + StoreArgument.version(store) : "");
            spec.commandLine().getOut().println(Formats.printable(source.path.toString()) + ": OK, " + found);
        }
        return 0;
    }
}
