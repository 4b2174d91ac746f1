package dev.ebbstore.cli.checkpoint;

import dev.ebbstore.MapInfo;
import dev.ebbstore.Snapshot;
import dev.ebbstore.Store;
import dev.ebbstore.cli.Progress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Parameters;

/** The first argument of every command here: a picocli mixin. */
@SuppressWarnings("NullAway.Init") // picocli sets the field.
final class CheckpointFile {
    @Parameters(index = "0", paramLabel = "CHECKPOINT", description = "The checkpoint file.")
    Path path;

    /** The caller closes the store. */
    Store restore() {
        try (Progress progress = Progress.ofItems("Loading", Progress.UNKNOWN, "files")) {
            return Store.builder().restore(path);
        }
    }

    Store restoreOrCreate() {
        return Files.notExists(path) ? Store.builder().open() : restore();
    }

    void save(Store store) {
        try (Progress progress = Progress.ofItems("Saving", Progress.UNKNOWN, "files")) {
            store.checkpoint(path);
        }
    }

    static List<MapInfo> maps(Store store) {
        try (Snapshot now = store.snapshot()) {
            return now.maps();
        }
    }
}
