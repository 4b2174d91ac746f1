package dev.ebbstore.cli.checkpoint;

import dev.ebbstore.MapInfo;
import dev.ebbstore.Store;
import dev.ebbstore.cli.Formats;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** {@code ebb verify}. */
@Command(name = "verify", description = "Check that a checkpoint is whole and can be restored. Exits with 1 if not.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
public final class VerifyCommand implements Callable<Integer> {
    @Spec
    private CommandSpec spec;

    @Mixin
    private CheckpointFile file;

    @Override
    public Integer call() {
        try (Store store = file.restore()) {
            List<MapInfo> maps = CheckpointFile.maps(store);
            long entries = maps.stream().mapToLong(MapInfo::size).sum();
            spec.commandLine()
                    .getOut()
                    .println(Formats.printable(file.path.toString()) + ": OK, " + Formats.count(entries, "key") + " in "
                            + Formats.count(maps.size(), "map"));
        }
        return 0;
    }
}
