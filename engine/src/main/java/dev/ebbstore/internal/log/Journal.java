package dev.ebbstore.internal.log;

import dev.ebbstore.alloc.Ref;
import dev.ebbstore.internal.catalog.Catalog;
import dev.ebbstore.internal.catalog.VersionRoot;
import dev.ebbstore.internal.format.DeltaWriter;
import dev.ebbstore.internal.format.MapIds;
import dev.ebbstore.internal.io.Reasons;
import dev.ebbstore.internal.io.RecordOutput;
import dev.ebbstore.internal.version.HeldVersions;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * Brings the log up to date. It holds the last version that is on disk, takes the current one, appends their
 * difference as one record, and forces that. So commits that arrive together share a force, and a key that was written
 * ten times is logged once. Thread-safe.
 */
@SuppressWarnings("NonAtomicVolatileUpdate") // Only the leader writes them.
final class Journal {
    // The plain fields belong to the leader of the GroupCommit, and only it writes the volatile ones.
    //
    // After a failure the file is never written or forced again: the system may have dropped what a failed force was
    // to write, and would then report success. The way back is a new generation, whose checkpoint comes from memory.

    final LoadPeak loadPeak;

    /** Too short for another store to open the folder and commit. */
    private static final long RECENT_NANOS = 100_000;

    private final Catalog catalog;
    private final HeldVersions held;
    private final MapIds ids;
    private final Disk.Lock lock;
    private final Generations generations;
    private final String subject;
    private final GroupCommit group = new GroupCommit();
    private final Output output = new Output();

    private volatile LogFile file;

    /** The root of the version that the log ends with, or NULL after a failure or closing. */
    private long logged;

    /** Knows the maps of the logged version. Null until it is needed, and after it was cut short. */
    private @Nullable DeltaWriter deltas;

    private boolean hasUnforcedFrames;
    private long ownerSeenNanos = System.nanoTime();

    /** Whether the file was begun for a checkpoint that is not complete, and has had no commit. */
    private boolean isFileUnused;

    private volatile @Nullable Throwable failure;
    private volatile boolean isClosed;
    private volatile long boundaryNumber;

    // The record that is being written, or else the last.
    private volatile boolean isWriting;
    private volatile long recordVersion;
    private volatile long recordStartNanos;
    private volatile long bytesKeptAtRecord;

    // Totals, which begin with what recovery read.
    private volatile long bytes;
    private volatile long work;

    private volatile long forces;
    private volatile long forceNanos;
    private volatile long longestForceNanos;

    /**
     * Where a generation begins.
     *
     * @param header that of its log
     * @param version the root for its checkpoint, which the taker must release
     * @param endsFailure whether no log leads to that version, so that commits must wait for the checkpoint
     * @param bytes the journal's total before this generation
     * @param work likewise
     */
    record Boundary(LogHeader header, long version, boolean endsFailure, long bytes, long work) {}

    /** Takes over a file that ends with the current version. */
    Journal(Catalog catalog, HeldVersions held, Disk disk, Opened opened) {
        this.catalog = catalog;
        this.held = held;
        this.loadPeak = new LoadPeak(catalog.heap, opened.mostLiveBytes());
        this.ids = opened.ids();
        this.lock = opened.lock();
        this.generations = opened.generations();
        this.subject = "The log of " + catalog.store + " in " + disk;
        this.file = opened.file();
        this.logged = held.holdCurrent();
        this.recordVersion = numberOf(logged);
        this.bytesKeptAtRecord = held.bytesEverKept();
        this.bytes = opened.logBytes();
        this.work = opened.logWork();
        group.durable = recordVersion;
    }

    /**
     * Waits for a published version, and returns false if the log has failed or is closed. An interrupt is kept for
     * later. If the Java heap or stack runs out before the file is touched, that error passes on, and the log goes on.
     */
    boolean await(long version) {
        while (group.durable < version && isWritable()) {
            if (group.leadUnlessDurable(version)) {
                try {
                    writeCurrent();
                } finally {
                    leave();
                }
            }
        }
        return group.durable >= version;
    }

    /** As {@link #await}, but an interrupt ends the wait for another thread's write. It always checks the files. */
    boolean awaitInterruptibly(long version) throws InterruptedException {
        group.awaitLeader(version);
        if (group.durable >= version && group.tryLead()) {
            checkFilesAndLeave();
        }
        return await(version) && !isDisturbed();
    }

    /** Fails the log if somebody has changed its files. */
    void checkFiles() {
        group.lead();
        checkFilesAndLeave();
    }

    /** Throws, and fails the log, unless the folder is still this store's. */
    void requireFolder() throws IOException {
        group.lead();
        try {
            requireOwner();
        } catch (IOException e) {
            fail(e);
            throw e;
        } finally {
            leave();
        }
    }

    /** Goes on in a new log. If this throws, either the old one goes on or the log has failed. */
    Boundary beginGeneration() throws IOException {
        long version = Ref.NULL;
        group.lead();
        try {
            boolean hasFailed = failure != null;
            version = hasFailed ? held.holdCurrent() : held.holdAgain(logged);
            long number = numberOf(version);
            // So a checkpoint that fails again and again leaves no row of empty logs.
            boolean canReuse = isFileUnused
                    && file.header.baseVersion() == number
                    && file.header.continues() != hasFailed
                    && file.isInFolder();
            if (!canReuse) {
                switchFile(number, !hasFailed);
            }
            boundaryNumber = number;
            loadPeak.beginCheckpoint();
            return new Boundary(file.header, version, hasFailed, bytes - file.header.bytes(), work);
        } catch (Throwable cause) {
            if (version != Ref.NULL) {
                held.release(version);
            }
            throw cause;
        } finally {
            leave();
        }
    }

    /** Says that the generation's checkpoint is on disk. That ends a failure from before the boundary. */
    void completeGeneration(Boundary boundary) throws IOException {
        group.lead();
        try {
            isFileUnused = false;
            loadPeak.completeCheckpoint();
            if (boundary.endsFailure) {
                requireOwnFiles();
                logged = held.holdAgain(boundary.version);
                recordVersion = numberOf(logged);
                bytesKeptAtRecord = held.bytesEverKept();
                group.durable = recordVersion;
                failure = null;
                Log.report(System.Logger.Level.INFO, subject + " was written anew. The store takes writes again.");
            }
        } finally {
            leave();
        }
    }

    /** Closes the file. What has not been written by now never is. */
    void close() {
        group.lead();
        try (LogFile last = file) {
            if (failure == null) {
                requireOwnFiles();
                last.markClosed();
            }
        } catch (IOException e) {
            fail(e);
        } finally {
            isClosed = true;
            leave();
        }
    }

    boolean isWritable() {
        return failure == null && !isClosed;
    }

    boolean isClosed() {
        return isClosed;
    }

    @Nullable
    Throwable failure() {
        return failure;
    }

    /** Whether somebody else has changed the files, so that even commits that were on disk may be gone. */
    boolean isDisturbed() {
        return failure instanceof Disk.Disturbed;
    }

    /** Says in a sentence that the log has failed for this cause, or without one that it is closed. */
    String describe(@Nullable Throwable cause) {
        return subject + (cause == null ? " is closed." : " has failed: " + Reasons.of(cause) + ".");
    }

    /** Where the records end that are on disk in the newest log. */
    long forcedEnd() {
        return file.forcedEnd();
    }

    long durable() {
        return group.durable;
    }

    /** The number of the version at the last {@link Boundary}. */
    long boundaryNumber() {
        return boundaryNumber;
    }

    /** The newest version whose writing has begun. */
    long recordVersion() {
        return recordVersion;
    }

    /** For how long the present record has been under way, or zero if none is. */
    long writingNanos(long now) {
        return isWriting ? now - recordStartNanos : 0;
    }

    /** About the most that the next record can hold. */
    long bytesSinceRecord() {
        return held.bytesEverKept() - bytesKeptAtRecord;
    }

    long bytes() {
        return bytes;
    }

    long work() {
        return work;
    }

    long forces() {
        return forces;
    }

    long forceNanos() {
        return forceNanos;
    }

    long longestForceNanos() {
        return longestForceNanos;
    }

    private void writeCurrent() {
        if (!isWritable()) {
            return;
        }
        try {
            // Before, so as not to write over another owner's records. After, so that such an owner has read this one.
            if (System.nanoTime() - ownerSeenNanos > RECENT_NANOS) {
                requireOwner();
            }
            appendCurrent();
            if (hasUnforcedFrames) {
                force();
            }
            requireOwner();
            file.requireIntactAfterCommit();
            group.durable = recordVersion;
        } catch (OutOfMemoryError | StackOverflowError shortage) {
            deltas = null;
            if (!hasUnforcedFrames) {
                throw shortage;
            }
            fail(shortage);
        } catch (Throwable cause) {
            fail(cause);
        } finally {
            isWriting = false;
        }
    }

    private void appendCurrent() throws IOException {
        bytesKeptAtRecord = held.bytesEverKept();
        long next = held.holdCurrent();
        long unneeded = next;
        try {
            recordStartNanos = System.nanoTime();
            isWriting = true;
            recordVersion = numberOf(next);
            if (recordVersion > numberOf(logged)) {
                if (deltas == null) {
                    deltas = new DeltaWriter(output, catalog, ids, logged);
                }
                output.begin(file.nextRecordTime());
                loadPeak.noteRecord();
                work += deltas.write(logged, next);
                output.send(Frames.LAST);
                unneeded = logged;
                logged = next;
            }
        } finally {
            held.release(unneeded);
        }
    }

    private void force() throws IOException {
        long start = System.nanoTime();
        file.force();
        hasUnforcedFrames = false;
        long nanos = System.nanoTime() - start;
        forceNanos += nanos;
        longestForceNanos = Math.max(longestForceNanos, nanos);
        forces++;
    }

    private void switchFile(long number, boolean continues) throws IOException {
        LogFile previous = file;
        file = generations.beginLog(previous.nextHeader(number, !isDisturbed(), continues));
        bytes += file.header.bytes();
        isFileUnused = true;
        hasUnforcedFrames = false;
        try (previous) {
            if (continues) {
                requireOwner();
                previous.requireIntact();
                previous.markContinued();
            }
        } catch (Throwable cause) {
            // Or a record could follow in a file that nothing leads to.
            fail(cause);
            throw cause;
        }
    }

    private void checkFilesAndLeave() {
        try {
            if (isWritable()) {
                requireOwnFiles();
            } else if (!isClosed) {
                requireOwner();
            }
        } catch (IOException e) {
            fail(e);
        } finally {
            leave();
        }
    }

    private void requireOwnFiles() throws IOException {
        requireOwner();
        file.requireIntact();
    }

    /** If only the owner's record was deleted, and no other store has used the log since, it is written again. */
    private void requireOwner() throws IOException {
        if (!lock.isHeld()) {
            if (!file.isInFolder() || !file.hasOurSize()) {
                throw new Disk.Disturbed("the folder or its files were deleted, moved or replaced");
            }
            lock.renew();
        }
        ownerSeenNanos = System.nanoTime();
    }

    private void fail(Throwable cause) {
        if (failure == null || (cause instanceof Disk.Disturbed && !isDisturbed())) {
            failure = cause;
            try {
                Log.report(System.Logger.Level.ERROR, describe(cause) + " The store refuses writes for now.");
            } catch (OutOfMemoryError ignored) {
                // The statistics and each refusal tell the cause too.
            }
        }
    }

    private void leave() {
        try {
            if (!isWritable() && logged != Ref.NULL) {
                long version = logged;
                logged = Ref.NULL;
                deltas = null;
                held.release(version);
            }
        } finally {
            group.leave();
        }
    }

    private long numberOf(long version) {
        return VersionRoot.number(catalog.heap, version);
    }

    private final class Output extends RecordOutput {
        Output() {
            super(Frames.HEADER_BYTES, 0);
        }

        void begin(long time) throws IOException {
            position = Frames.HEADER_BYTES;
            putUnsigned(time);
        }

        @Override
        protected void flush() throws IOException {
            send(Frames.MORE);
        }

        void send(int kind) throws IOException {
            hasUnforcedFrames = true;
            isFileUnused = false;
            file.append(kind, block, position - Frames.HEADER_BYTES);
            bytes += position;
            position = Frames.HEADER_BYTES;
        }
    }
}
