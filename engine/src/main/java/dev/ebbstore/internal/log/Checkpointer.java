package dev.ebbstore.internal.log;

import dev.ebbstore.StoreException.Kind;
import dev.ebbstore.internal.api.Failures;
import dev.ebbstore.internal.catalog.Catalog;
import dev.ebbstore.internal.format.MapIds;
import dev.ebbstore.internal.io.Reasons;
import dev.ebbstore.internal.version.HeldVersions;
import java.io.IOException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * Writes a checkpoint when one is due, and deletes old generations. That keeps a folder small and its recovery short,
 * and it is also the remedy for a failed log, a damaged file and removed data. Thread-safe.
 */
final class Checkpointer {
    // Let D be the size that a checkpoint would have now, and S the slack. The newest checkpoint and the logs after it
    // are due for another at 23/16 D + S, and writers wait for it from 7/4 D + 2 S on. It adds D, and the fallback is
    // deleted first. At other times the fallback may bring the folder to 23/8 D + 2 S. Two more records can follow,
    // each of D / 16 + S at most, which the Pacer sees to. Either way that makes at most 3 D + 4 S. Without an
    // interval only one record can follow, so writers get one S more.

    /** Recovery may spend this many times as long on the log as on the checkpoint. */
    private static final int MOST_WORK_RATIO = 6;

    /** Turns the slack into work: 32 MiB become about a quarter of a second. */
    private static final int BYTES_PER_WORK = 128;

    private static final long FIRST_RETRY_NANOS = TimeUnit.MILLISECONDS.toNanos(20);
    private static final long LAST_RETRY_NANOS = TimeUnit.MINUTES.toNanos(1);
    private static final long SECOND = TimeUnit.SECONDS.toNanos(1);
    private static final long NEVER = Long.MAX_VALUE;

    private final Disk disk;
    private final Catalog catalog;
    private final HeldVersions held;
    private final Journal journal;
    private final Generations generations;
    private final MapIds ids;
    private final long slackBytes;
    private final long mostSlackBytes;
    private final Background.Task task = new Background.Task(this::runInBackground);
    private final Step upkeep = this::doWhatIsDue;

    /** Whoever sets it may change the folder, and write the fields below. */
    private final AtomicBoolean isBusy = new AtomicBoolean();

    private volatile Base base;
    private volatile boolean holdsVersion;
    private volatile long blocksWritten;
    private volatile boolean isClosed;

    // Why the last attempt failed, if it did; when; how long it took; and how long the next one is put off.
    private volatile @Nullable Throwable trouble;
    private volatile long troubleNanos;
    private volatile long attemptNanos;
    private volatile long retryNanos;

    private volatile long lastLookNanos = System.nanoTime();

    /** The newest checkpoint, and the journal's totals at its version. */
    private record Base(long generation, Checkpoint checkpoint, long logBytes, long logWork) {}

    private interface Step {
        void run() throws IOException;
    }

    Checkpointer(Disk disk, Catalog catalog, HeldVersions held, Journal journal, Opened opened, Log.Options options) {
        this.disk = disk;
        this.catalog = catalog;
        this.held = held;
        this.journal = journal;
        this.generations = opened.generations();
        this.ids = opened.ids();
        this.slackBytes = options.slackBytes();
        this.mostSlackBytes = (options.intervalNanos() == 0 ? 3 : 2) * slackBytes;
        this.base = new Base(opened.generation(), opened.checkpoint(), 0, 0);
    }

    /** Schedules what is due. If no thread can be had, it does that itself. */
    void consider() {
        if (isBusy.get() || isClosed) {
            return;
        }
        long now = System.nanoTime();
        if (now - lastLookNanos > SECOND) {
            lastLookNanos = now;
            lookForCheckpoint();
        }
        long delay = nanosUntilWork(now);
        if (delay != NEVER && !Background.CHECKPOINTS.schedule(task, delay) && delay == 0) {
            runInBackground();
        }
        if (isClosed) {
            Background.CHECKPOINTS.cancel(task);
        }
    }

    /** Does what is due on this thread. A failure shows in {@link #trouble}. */
    void catchUp() {
        exclusively(upkeep);
    }

    /** Writes a checkpoint on this thread, be one due or not. */
    void writeNow() {
        require(() -> {
            write();
            doWhatIsDue();
        });
    }

    /** As {@link #writeNow}, but a failure shows only in {@link #trouble}. */
    void tryWriting() {
        exclusively(() -> {
            write();
            doWhatIsDue();
        });
    }

    /** Replaces all files that the history does not need. */
    void rewrite() {
        require(() -> {
            generations.markStale();
            doWhatIsDue();
        });
    }

    /** Reads the files, and replaces them if one is bad. */
    void verify() {
        try {
            if (!journal.isWritable() || generations.findDamage(journal.forcedEnd(), false) == null) {
                return;
            }
        } catch (IOException e) {
            throw Failures.of(Kind.DISK_FAILED, "Cannot read folder " + disk + ": " + Reasons.of(e) + ".", e);
        }
        @Nullable String[] damage = {null};
        Throwable failure = exclusively(() -> {
            damage[0] = generations.findDamage(journal.forcedEnd(), true);
            doWhatIsDue();
        });
        if (damage[0] != null && failure != null) {
            throw Failures.of(Kind.DAMAGED, damage[0] + " " + describe(failure) + " Memory has all the data.", failure);
        } else if (damage[0] != null) {
            Log.warn(damage[0] + " The store has written its folder anew from memory, and nothing is lost.");
        }
    }

    /** Waits for the one that is under way, and writes a last if that would save the next opening much time or memory. */
    void close() {
        exclusively(() -> {
            isClosed = true;
            lookForCheckpoint();
            Base last = base;
            long worthwhile = (last.checkpoint.work + slackBytes / BYTES_PER_WORK / 4) / 2;
            long work = journal.work() - last.logWork;
            if (isDue() || work > worthwhile || (work > 0 && journal.loadPeak.isTight())) {
                write();
                doWhatIsDue();
            }
        });
        Background.CHECKPOINTS.cancel(task);
    }

    /** Whether writers must wait, for the folder to stay within its bound. */
    boolean isOutrun() {
        long bytes = neededBytes();
        return bytes + generations.fallbackBytes() > mostSlackBytes
                && (bytes > dataBytes() * 7 / 4 + mostSlackBytes || isFallbackBeyond(mostSlackBytes));
    }

    /** Why the last attempt failed, or null if it did not. */
    @Nullable
    Throwable trouble() {
        return trouble;
    }

    String describe(Throwable cause) {
        return "A checkpoint of " + catalog.store + " in " + disk + " has failed: " + Reasons.of(cause) + ".";
    }

    /** Whether a checkpoint under way keeps memory that the version with this number does not need. */
    boolean holdsVersionBefore(long number) {
        return holdsVersion && journal.boundaryNumber() < number;
    }

    /** What a checkpoint would take, judged by the last one and by the memory in use. Growth is not counted. */
    long dataBytes() {
        Checkpoint last = base.checkpoint;
        return (long) (last.bytes * Math.min(1, (double) catalog.heap.liveBytes() / last.liveBytes));
    }

    long logBytes() {
        Base last = base;
        return journal.bytes() - last.logBytes;
    }

    long ageMillis() {
        return Math.max(0, System.currentTimeMillis() - base.checkpoint.millis);
    }

    /** Grows while a checkpoint gets on. */
    long progress() {
        return blocksWritten;
    }

    /** The size of the newest checkpoint and the logs after it. */
    private long neededBytes() {
        Base last = base;
        return last.checkpoint.bytes + journal.bytes() - last.logBytes;
    }

    private boolean isDue() {
        Base last = base;
        return journal.failure() != null
                || generations.lacksFreshCopy()
                || journal.loadPeak.wastesBudget()
                || journal.work() - last.logWork > MOST_WORK_RATIO * last.checkpoint.work + slackBytes / BYTES_PER_WORK
                || (neededBytes() > slackBytes && neededBytes() > dataBytes() * 23 / 16 + slackBytes);
    }

    private boolean isFallbackBeyond(long slack) {
        long fallback = generations.fallbackBytes();
        long bytes = neededBytes() + fallback;
        return fallback > 0 && bytes > slack && bytes > dataBytes() * 23 / 8 + slack;
    }

    /** It goes a little before writers would have to wait for that. */
    private boolean mustDropFallback() {
        return isFallbackBeyond(slackBytes * 7 / 4);
    }

    private long nanosUntilWork(long now) {
        if (trouble != null) {
            // While writes are refused, a passing trouble should be noticed soon, but not by keeping the disk busy.
            boolean isUrgent = journal.failure() != null || isOutrun();
            long pause = isUrgent ? Math.min(retryNanos, Math.max(SECOND, 2 * attemptNanos)) : retryNanos;
            return Math.max(0, troubleNanos + pause - now);
        }
        if (isDue() || mustDropFallback()) {
            return 0;
        }
        long expiry = generations.expiryMillis();
        return expiry == NEVER
                ? NEVER
                : TimeUnit.MILLISECONDS.toNanos(Math.max(0, expiry - System.currentTimeMillis()));
    }

    /** Notices a checkpoint that was deleted or cut, as by a job that clears away old files. */
    private void lookForCheckpoint() {
        Base last = base;
        try {
            Disk.Stamp stamp = disk.stamp(Folder.checkpoint(last.generation));
            if ((stamp == null || stamp.bytes() != last.checkpoint.bytes) && last.generation == base.generation) {
                generations.markBad(last.generation);
            }
        } catch (IOException | OutOfMemoryError ignored) {
            // The next look may succeed.
        }
    }

    private void runInBackground() {
        if (isBusy.compareAndSet(false, true)) {
            attempt(upkeep);
        }
    }

    private void require(Step step) {
        Throwable failure = exclusively(step);
        if (failure != null) {
            throw Failures.of(Kind.DISK_FAILED, describe(failure) + " It will be tried again.", failure);
        }
    }

    private @Nullable Throwable exclusively(Step step) {
        Waits.whileTrue(() -> !isBusy.compareAndSet(false, true));
        return attempt(step);
    }

    /** Runs a step for a caller that has set {@link #isBusy}, and clears that. Returns why the step failed. */
    private @Nullable Throwable attempt(Step step) {
        long start = System.nanoTime();
        try {
            if (!isClosed) {
                step.run();
                trouble = null;
            }
            return null;
        } catch (Throwable cause) {
            boolean isFirst = trouble == null;
            troubleNanos = System.nanoTime();
            attemptNanos = troubleNanos - start;
            retryNanos = isFirst ? FIRST_RETRY_NANOS : Math.min(2 * retryNanos, LAST_RETRY_NANOS);
            trouble = cause;
            if (isFirst && journal.failure() == null) {
                Log.warn(describe(cause) + " Nothing is lost, and it will be tried again.");
            }
            return cause;
        } finally {
            isBusy.set(false);
            consider();
        }
    }

    private void doWhatIsDue() throws IOException {
        if (isDue()) {
            write();
        }
        for (int copies = 0; copies < 2 && generations.lacksFreshCopy(); copies++) {
            write();
        }
        journal.requireFolder();
        generations.prune(true);
        if (mustDropFallback()) {
            generations.prune(false);
        }
    }

    private void write() throws IOException {
        journal.checkFiles();
        journal.requireFolder();
        lookForCheckpoint();
        generations.prune(false);
        holdsVersion = true;
        try {
            Journal.Boundary boundary = journal.beginGeneration();
            try {
                Checkpoint written = generations.addCheckpoint(file -> writeTo(file, boundary));
                base = new Base(boundary.header().generation(), written, boundary.bytes(), boundary.work());
                journal.completeGeneration(boundary);
            } finally {
                held.release(boundary.version());
            }
        } finally {
            holdsVersion = false;
        }
    }

    @SuppressWarnings("NonAtomicVolatileUpdate") // One checkpoint is written at a time.
    private Checkpoint writeTo(Disk.File file, Journal.Boundary boundary) throws IOException {
        Checkpoint written = Checkpoint.write(file, boundary.header(), catalog, ids, boundary.version(), () -> {
            blocksWritten++;
            if (!boundary.endsFailure() && journal.failure() != null) {
                throw new IOException("the log has failed");
            }
        });
        journal.requireFolder();
        return written;
    }
}
