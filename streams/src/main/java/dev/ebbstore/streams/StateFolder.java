package dev.ebbstore.streams;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.apache.kafka.streams.errors.ProcessorStateException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The files of one store in a task's folder. A store's name cannot have a tilde, since a topic's cannot.
 *
 * <pre>
 * ebbstore/STORE           the durable store
 * ebbstore/STORE~offset    empty, or one line with the changelog's offset in that store, and its layout
 * ebbstore/STORE~rocksdb   RocksDB's files from before the last switch, which nothing reads
 * rocksdb/STORE, STORE     RocksDB's files, of a key-value store and of one with segments
 * </pre>
 */
final class StateFolder {
    private static final Logger LOG = LoggerFactory.getLogger(StateFolder.class);

    final Path store;
    final Path checkpointOfKafka;
    final String layout;

    private final Path task;
    private final String name;
    private final Path offsetNote;

    StateFolder(Path task, String name, String layout) {
        this.task = task;
        this.name = name;
        this.layout = layout;
        this.store = task.resolve("ebbstore").resolve(name);
        this.offsetNote = store.resolveSibling(name + "~offset");
        this.checkpointOfKafka = task.resolve(".checkpoint");
    }

    boolean exists() {
        return Files.isDirectory(store);
    }

    /** The offset that loading the store would find, or null if only loading can tell. */
    @Nullable
    Long notedOffset(String changelogTopic) {
        try {
            String note = Files.readString(offsetNote, StandardCharsets.UTF_8);
            String end = endOfNote(changelogTopic);
            return note.endsWith(end) ? Long.valueOf(note.substring(0, note.length() - end.length())) : null;
        } catch (IOException | NumberFormatException absentOrTorn) {
            return null;
        }
    }

    /** The note is not forced, since it is only a hint: {@link Backing} checks it when the store is loaded. */
    void noteOffset(String changelogTopic, @Nullable Long offset) {
        try {
            Files.writeString(offsetNote, offset == null ? "" : offset + endOfNote(changelogTopic));
        } catch (IOException e) {
            LOG.warn("Cannot write {}, so the store's next start may be slower.", offsetNote, e);
        }
    }

    /**
     * Sees to it that a store with a changelog has only one kind of files, and returns whether it has to be restored
     * from the beginning for that. Files that sat out another store's turn must not resume from their offset, since the
     * changelog may have lost the tombstones of that time. Each step can be repeated after a crash.
     */
    boolean takeOverFromRocksDb(String changelogTopic) {
        try {
            List<Path> foreign = foldersOfRocksDb();
            if (foreign.isEmpty()) {
                return false;
            }
            // The note shows that RocksDB's files were once set aside, so these are later. Folders that an earlier
            // Ebbstore wrote have no note, and only the files' times tell.
            boolean stale = !exists() || Files.exists(offsetNote) || lastWrite(foreign) >= lastWrite(List.of(store));
            // RocksDB would take an offset in this file for that of its own data.
            KafkaInternals.editCheckpoint(
                    checkpointOfKafka,
                    offsets -> offsets.keySet().removeIf(at -> at.topic().equals(changelogTopic)));
            if (stale) {
                Files.createDirectories(store.getParent());
                Files.writeString(offsetNote, "");
                delete(store);
            }
            Path aside = store.resolveSibling(name + "~rocksdb");
            for (Path folder : foreign) {
                delete(aside);
                Files.move(folder, aside, StandardCopyOption.ATOMIC_MOVE);
            }
            Files.deleteIfExists(task.resolve(name + ".position"));
            LOG.info("Moved RocksDB's files of store \"{}\" to {}, which you may delete.", name, aside);
            return stale;
        } catch (IOException e) {
            throw new ProcessorStateException("Cannot set aside RocksDB's files of store " + name + " in " + task, e);
        }
    }

    /** For a store without a changelog, whose files may be the only copy and so are never touched. */
    void warnOfRocksDb() {
        try {
            for (Path folder : foldersOfRocksDb()) {
                LOG.warn("Store \"{}\" has no changelog, so it lacks what RocksDB has in {}.", name, folder);
            }
        } catch (IOException e) {
            LOG.warn("Cannot look for RocksDB's files in {}.", task, e);
        }
    }

    private String endOfNote(String changelogTopic) {
        return " in " + changelogTopic + ", " + layout + "\n";
    }

    private List<Path> foldersOfRocksDb() throws IOException {
        Path plain = task.resolve("rocksdb").resolve(name);
        Path segmented = task.resolve(name);
        boolean hasSegments = false;
        if (Files.isDirectory(segmented) && !name.equals("ebbstore") && !name.equals("rocksdb")) {
            try (Stream<Path> segments = Files.list(segmented)) {
                hasSegments = segments.findAny().isPresent();
            }
        }
        return (hasSegments ? Stream.of(plain, segmented) : Stream.of(plain))
                .filter(Files::isDirectory)
                .toList();
    }

    private static long lastWrite(List<Path> folders) throws IOException {
        long last = 0;
        for (Path folder : folders) {
            for (Path file : contents(folder)) {
                if (Files.isRegularFile(file)) {
                    last = Math.max(last, Files.getLastModifiedTime(file).toMillis());
                }
            }
        }
        return last;
    }

    private static void delete(Path folder) throws IOException {
        if (Files.exists(folder)) {
            for (Path path : contents(folder)) {
                Files.delete(path);
            }
        }
    }

    /** Each folder comes after what it holds. */
    private static List<Path> contents(Path folder) throws IOException {
        try (Stream<Path> all = Files.walk(folder)) {
            return all.sorted(Comparator.reverseOrder()).toList();
        }
    }
}
