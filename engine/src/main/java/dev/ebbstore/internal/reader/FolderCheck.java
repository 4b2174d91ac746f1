package dev.ebbstore.internal.reader;

import dev.ebbstore.StoreException;
import dev.ebbstore.internal.io.RecordInput;
import dev.ebbstore.internal.log.Checkpoint;
import dev.ebbstore.internal.log.Disk;
import dev.ebbstore.internal.log.Folder;
import dev.ebbstore.internal.log.LogChain;
import dev.ebbstore.internal.log.LogHeader;
import java.io.IOException;
import java.util.NavigableSet;
import java.util.TreeSet;

/** Checks the checksums of all of a folder's checkpoints and logs, also those that loading does not need. */
final class FolderCheck {
    private FolderCheck() {}

    /** Throws at the first damage. A generation that the owner deletes meanwhile does not count. */
    static void run(Disk disk) {
        NavigableSet<Long> checkpoints = new TreeSet<>();
        NavigableSet<Long> logs = new TreeSet<>();
        FolderAccess.retrying(disk, folder -> {
            folder.requireOneHistory();
            // A later log is being begun, or was when the owner died, and may not have its header.
            logs.addAll(folder.logs.headSet(folder.lastUsedGeneration(), true));
            checkpoints.addAll(folder.checkpoints);
        });
        FolderAccess.run(disk, () -> {
            for (long generation : checkpoints) {
                checkCheckpoint(disk, generation);
            }
            for (long generation : logs) {
                checkLog(disk, generation);
            }
        });
    }

    private static void checkCheckpoint(Disk disk, long generation) throws IOException {
        try {
            Checkpoint.verify(disk, LogHeader.read(disk, generation));
        } catch (StoreException damage) {
            if (disk.stamp(Folder.checkpoint(generation)) != null) {
                throw damage;
            }
        }
    }

    private static void checkLog(Disk disk, long generation) throws IOException {
        try (LogChain log = new LogChain(disk, generation, true)) {
            boolean goesOn = true;
            while (goesOn) {
                goesOn = log.next() && log.generation() == generation && log.apply(RecordInput::skipToEnd);
            }
        } catch (StoreException damage) {
            if (disk.stamp(Folder.log(generation)) != null) {
                throw damage;
            }
        }
    }
}
