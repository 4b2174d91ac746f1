package dev.ebbstore.cli.folder;

import dev.ebbstore.MapInfo;
import dev.ebbstore.Snapshot;
import dev.ebbstore.Store;
import dev.ebbstore.cli.Formats;
import dev.ebbstore.cli.Loading;
import dev.ebbstore.cli.Progress;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** The checkpoint file or the durable store's folder that a command works on: a picocli mixin. */
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
public final class StoreArgument {
    @Spec(Spec.Target.MIXEE)
    private CommandSpec spec;

    @Parameters(index = "0", paramLabel = "STORE", description = "A checkpoint file, or the folder of a durable store.")
    public Path path;

    /** A name that ends in a slash asks for a folder, even if there is none yet. A {@code Path} drops that slash. */
    public boolean isFolder() {
        String typed = spec.positionalParameters().get(0).originalStringValues().get(0);
        return Files.isDirectory(path) || typed.endsWith("/") || typed.endsWith(File.separator);
    }

    /** Loads a copy into memory, also from a folder whose store is running. The caller closes it. */
    public Store restore() {
        return Loading.measured(spec, builder -> isFolder() ? builder.openReadOnly(path) : builder.restore(path));
    }

    /** Makes a store if there is none. In a folder each commit lasts; a file changes only at {@link #save}. */
    public Store openToWrite() {
        if (isFolder()) {
            return Loading.measured(spec, builder -> builder.open(path));
        }
        return Files.notExists(path) ? Store.builder().open() : restore();
    }

    public void save(Store store) {
        if (!isFolder()) {
            try (Progress progress = Progress.ofItems("Saving", Progress.UNKNOWN, "files")) {
                store.checkpoint(path);
            }
        }
    }

    long bytesOnDisk() throws IOException {
        if (!isFolder()) {
            return Files.size(path);
        }
        try (Stream<Path> files = Files.list(path)) {
            // Not Files.size, which throws for a file that the running store has just deleted.
            return files.filter(Files::isRegularFile)
                    .mapToLong(file -> file.toFile().length())
                    .sum();
        }
    }

    public static List<MapInfo> maps(Store store) {
        try (Snapshot now = store.snapshot()) {
            return now.maps();
        }
    }

    /** As in {@code 3 keys in 1 map}. */
    static String contents(Store store) {
        List<MapInfo> maps = maps(store);
        long entries = maps.stream().mapToLong(MapInfo::size).sum();
        return Formats.count(entries, "key") + " in " + Formats.count(maps.size(), "map");
    }

    /** As in {@code version 12, with 3 keys in 1 map}. */
    static String summary(Store store) {
        return version(store) + ", with " + contents(store);
    }

    /** As in {@code version 12}. */
    static String version(Store store) {
        try (Snapshot now = store.snapshot()) {
            return "version " + now.version();
        }
    }
}
