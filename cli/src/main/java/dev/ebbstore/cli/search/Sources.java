package dev.ebbstore.cli.search;

import dev.ebbstore.cli.Failures;
import dev.ebbstore.cli.Formats;
import dev.ebbstore.cli.Notes;
import dev.ebbstore.cli.text.TextInput;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import picocli.CommandLine.Model.CommandSpec;

/** The files to index: those named, and those in the folders named. Each comes once, whatever links lead to it. */
final class Sources {
    private static final int MAX_WARNINGS = 5;

    private final List<Path> files = new ArrayList<>();
    private final Set<Path> seen = new HashSet<>();
    private final Set<Path> named = new HashSet<>();
    private final List<IOException> skipped = new ArrayList<>();

    Sources(List<Path> paths) throws IOException {
        for (Path path : paths) {
            if (Files.isDirectory(path)) {
                addFolder(path);
            } else {
                // This throws for a missing file, before any long work.
                TextInput.totalSize(List.of(path));
                named.add(identity(path));
                add(path);
            }
        }
    }

    List<Path> files() {
        return files;
    }

    /** Notes a file that cannot be read, or throws if the user asked for that very file. */
    void skip(Path file, IOException cause) throws IOException {
        if (named.contains(identity(file))) {
            throw cause;
        }
        skipped.add(cause);
    }

    void reportSkipped(CommandSpec command, boolean all) {
        int shown = all ? skipped.size() : Math.min(MAX_WARNINGS, skipped.size());
        for (IOException cause : skipped.subList(0, shown)) {
            Notes.print(command, "skipped " + Failures.describe(cause));
        }
        if (shown < skipped.size()) {
            Notes.print(
                    command, "skipped " + Formats.count(skipped.size() - shown) + " more; --list-skipped names them");
        }
    }

    private void addFolder(Path folder) throws IOException {
        List<Path> entries;
        try (Stream<Path> listing = Files.list(folder)) {
            entries = listing.filter(
                            entry -> !String.valueOf(entry.getFileName()).startsWith("."))
                    .sorted()
                    .toList();
        }
        for (Path entry : entries) {
            try {
                if (Files.isDirectory(entry, LinkOption.NOFOLLOW_LINKS)) {
                    addFolder(entry);
                } else if (Files.isRegularFile(entry)) {
                    add(entry);
                }
            } catch (IOException e) {
                skipped.add(e);
            }
        }
    }

    private void add(Path file) throws IOException {
        if (seen.add(identity(file))) {
            files.add(file);
        }
    }

    /** A pipe has no real path. */
    private static Path identity(Path file) throws IOException {
        return Files.isRegularFile(file) ? file.toRealPath() : file;
    }
}
