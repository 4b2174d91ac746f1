package dev.ebbstore.testing;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Looks at and tampers with the files of a real folder. */
public final class FolderFiles {
    private FolderFiles() {}

    /** A digest of each file's contents and time, by its name. */
    public static Map<String, String> of(Path folder) throws IOException {
        Map<String, String> digests = new TreeMap<>();
        for (Path file : list(folder)) {
            digests.put(
                    file.getFileName().toString(),
                    Arrays.hashCode(Files.readAllBytes(file)) + " " + Files.getLastModifiedTime(file));
        }
        return digests;
    }

    /** Copies the checkpoints and logs, as a crash would leave them, and returns the copy. */
    public static Path copy(Path folder, Path copy) throws IOException {
        Files.createDirectory(copy);
        for (Path file : list(folder)) {
            if (file.getFileName().toString().contains("-")) {
                Files.copy(file, copy.resolve(file.getFileName()));
            }
        }
        return copy;
    }

    public static void flipBit(Path file, long place) throws IOException {
        try (RandomAccessFile open = new RandomAccessFile(file.toFile(), "rw")) {
            open.seek(place);
            int old = open.read();
            open.seek(place);
            open.write(old ^ 1);
        }
    }

    private static List<Path> list(Path folder) throws IOException {
        try (Stream<Path> files = Files.list(folder)) {
            return files.toList();
        }
    }
}
