package dev.ebbstore.internal.log;

import dev.ebbstore.alloc.Heap;
import dev.ebbstore.internal.catalog.Catalog;
import dev.ebbstore.internal.format.MapIds;
import dev.ebbstore.internal.version.HeldVersions;
import java.io.IOException;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Keeps a folder small and its recovery short: it writes a checkpoint when one is due, on a thread that lasts as long,
 * and deletes the files before it. Thread-safe.
 */
final class Checkpointer {
    // With D the size that a checkpoint would have now and S the slack, one is due once the folder has 1.5 D + S, and
    // writers wait for it from 1.75 D + 2 S on. The checkpoint itself adds D. Two more records can follow, each of
    // D / 8 + S at most, which the Pacer sees to. That makes 3 D + 4 S.

    /** Recovery may spend this many times as long on the log as on the checkpoint. */
    private static final int MOST_WORK_RATIO = 6;

    /** Turns the slack into work: 32 MiB become about a quarter of a million leaves. */
    private static final int BYTES_PER_WORK = 128;

    private final Disk disk;
    private final Catalog catalog;
    private final Heap heap;
    private final HeldVersions held;
    private final Journal journal;
    private final MapIds ids;
    private final long slackBytes;
    private final AtomicBoolean running = new AtomicBoolean();

    // Written only while running.
    private long generation;
    private volatile Base base;
    private volatile boolean holdsVersion;
    private volatile long blocksWritten;

    /** The newest checkpoint, and the journal's totals at its version. */
    private record Base(Checkpoint checkpoint, long logBytes, long logWork) {}

    Checkpointer(Disk disk, Catalog catalog, HeldVersions held, Journal journal, Opened opened, long slackBytes) {
        this.disk = disk;
        this.catalog = catalog;
        this.heap = catalog.heap;
        this.held = held;
        this.journal = journal;
        this.ids = opened.ids();
        this.slackBytes = slackBytes;
        this.generation = opened.generation();
        this.base = new Base(opened.checkpoint(), 0, 0);
    }

    /** Starts a checkpoint if one is due. If no thread can be had, it writes it itself. */
    void consider() {
        if (!running.get() && isDue() && running.compareAndSet(false, true)) {
            Runnable work = () -> {
                try {
                    write();
                } finally {
                    running.set(false);
                }
                consider();
            };
            if (!Log.tryStart("ebbstore-checkpoint", catalog, work)) {
                work.run();
            }
        }
    }

    /** Waits for the one that is under way, and then writes another on this thread. */
    void writeNow() {
        awaitTurn();
        try {
            write();
        } finally {
            running.set(false);
        }
    }

    /** Waits for the one that is under way, and writes a last if that would save the next opening much time. */
    void close() {
        awaitTurn();
        Base last = base;
        if (isDue() || journal.work() - last.logWork > (last.checkpoint.work() + slackBytes / BYTES_PER_WORK / 4) / 2) {
            write();
        }
    }

    /** Whether writers must wait, for the folder to stay within its bound. */
    boolean isOutrun() {
        return folderBytes() > 2 * slackBytes && folderBytes() > dataBytes() * 7 / 4 + 2 * slackBytes;
    }

    /** Whether a checkpoint under way keeps memory that the version with this number does not need. */
    boolean holdsVersionBefore(long number) {
        return holdsVersion && journal.boundaryNumber() < number;
    }

    /** What a checkpoint would take, judged by the last one and by the memory in use. Growth is not counted. */
    long dataBytes() {
        Checkpoint last = base.checkpoint;
        return (long) (last.bytes() * Math.min(1, (double) heap.liveBytes() / last.liveBytes()));
    }

    long logBytes() {
        Base last = base;
        return journal.bytes() - last.logBytes;
    }

    long ageMillis() {
        return Math.max(0, System.currentTimeMillis() - base.checkpoint.writtenAtMillis());
    }

    /** Grows while a checkpoint gets on. */
    long progress() {
        return blocksWritten;
    }

    private long folderBytes() {
        Base last = base;
        return last.checkpoint.bytes() + journal.bytes() - last.logBytes;
    }

    private boolean isDue() {
        Base last = base;
        long work = journal.work() - last.logWork;
        return !journal.hasEnded()
                && (work > MOST_WORK_RATIO * last.checkpoint.work() + slackBytes / BYTES_PER_WORK
                        || (folderBytes() > slackBytes && folderBytes() > dataBytes() * 3 / 2 + slackBytes));
    }

    private void awaitTurn() {
        Waits.whileTrue(() -> !running.compareAndSet(false, true));
    }

    private void write() {
        if (journal.hasEnded()) {
            return;
        }
        try {
            LogFile next = LogFile.create(disk, ++generation);
            holdsVersion = true;
            Journal.Boundary boundary = journal.continueIn(next);
            if (boundary != null) {
                Checkpoint written = writeAndRelease(boundary.version());
                new Folder(disk).keepOnly(generation, generation);
                base = new Base(written, boundary.bytes(), boundary.work());
            }
        } catch (Throwable cause) {
            journal.fail(cause);
            journal.abandon();
        } finally {
            holdsVersion = false;
        }
    }

    @SuppressWarnings("NonAtomicVolatileUpdate") // One checkpoint is written at a time.
    private Checkpoint writeAndRelease(long version) throws IOException {
        try {
            return Checkpoint.write(disk, generation, catalog, ids, version, () -> {
                blocksWritten++;
                if (journal.hasFailed()) {
                    throw new IOException("the log has failed");
                }
            });
        } finally {
            held.release(version);
            holdsVersion = false;
        }
    }
}
