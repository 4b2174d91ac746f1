package dev.ebbstore.internal.io;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Makes a file with the owner, group and permissions of another. Until it has those, nobody else can open it. */
public final class NewFile {
    private final Path path;

    /** Null if there is no model, or its file system has no such attributes. */
    private final @Nullable PosixFileAttributes model;

    interface Step {
        void run() throws IOException;
    }

    private NewFile(Path path, @Nullable PosixFileAttributes model) {
        this.path = path;
        this.model = model;
    }

    /** Makes nothing yet. The model need not exist. */
    public static NewFile like(Path model, Path path) throws IOException {
        PosixFileAttributeView view = Files.getFileAttributeView(model, PosixFileAttributeView.class);
        try {
            return new NewFile(path, view == null ? null : view.readAttributes());
        } catch (NoSuchFileException e) {
            return new NewFile(path, null);
        }
    }

    /** Makes the file, which must not exist. {@link #inherit} follows. */
    public void create() throws IOException {
        Files.createFile(path, firstAttributes());
    }

    /** As {@link #create}, and opens the file for writing. */
    FileChannel open() throws IOException {
        return FileChannel.open(path, Set.of(CREATE_NEW, WRITE), firstAttributes());
    }

    /** Does what it may: only root can give a file away, and some file systems have no owners or permissions. */
    public void inherit() {
        PosixFileAttributes original = model;
        if (original != null) {
            PosixFileAttributeView view =
                    Files.getFileAttributeView(path, PosixFileAttributeView.class, NOFOLLOW_LINKS);
            attempt(() -> view.setGroup(original.group()));
            attempt(() -> view.setPermissions(original.permissions()));
            attempt(() -> view.setOwner(original.owner()));
        }
    }

    static void attempt(Step step) {
        try {
            step.run();
        } catch (IOException ignored) {
            // The contents are safe without it.
        }
    }

    private FileAttribute<?>[] firstAttributes() {
        return model == null
                ? new FileAttribute<?>[0]
                : new FileAttribute<?>[] {
                    PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------"))
                };
    }
}
