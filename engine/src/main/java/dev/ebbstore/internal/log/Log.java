package dev.ebbstore.internal.log;

import dev.ebbstore.StoreException;
import dev.ebbstore.StoreException.Kind;
import dev.ebbstore.internal.api.Failures;
import dev.ebbstore.internal.catalog.Catalog;
import dev.ebbstore.internal.io.Reasons;
import dev.ebbstore.internal.version.HeldVersions;
import dev.ebbstore.internal.version.Lifetime;
import dev.ebbstore.internal.version.Versions;
import dev.ebbstore.internal.view.Durability;
import java.io.IOException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** What makes a store durable: it admits writers, has their commits written, and ends all that in order. Thread-safe. */
public final class Log implements Durability {
    /** How often writers check whether they have outrun the disk. */
    private static final long LOOK_NANOS = TimeUnit.MILLISECONDS.toNanos(1);

    private final Catalog catalog;
    private final Lifetime lifetime;
    private final Versions versions;
    private final HeldVersions held;
    private final Options options;
    private final Disk.Lock lock;
    private final Journal journal;
    private final Checkpointer checkpointer;
    private final Pacer pacer;
    private final AtomicBoolean closing = new AtomicBoolean();
    private final CountDownLatch closed = new CountDownLatch(1);
    private volatile long nextLookNanos = System.nanoTime();

    /** True without an interval, and once the store closes or the JVM exits. */
    private volatile boolean commitsWait;

    private volatile long versionAtClose = Long.MAX_VALUE;

    /**
     * How a log behaves.
     *
     * @param intervalNanos how long a commit may stay off the disk; with zero it waits
     * @param slackBytes a quarter of what the folder may take beyond three times the data
     * @param patienceNanos how long closing waits for a disk that gets nothing done
     * @param historyMillis for how long old versions stay in the folder
     * @param lockTimeoutNanos how long opening waits for another store to leave the folder
     */
    public record Options(
            long intervalNanos, long slackBytes, long patienceNanos, long historyMillis, long lockTimeoutNanos) {
        public static Options of(long intervalNanos, long historyMillis, long lockTimeoutNanos) {
            return new Options(intervalNanos, 30L << 20, TimeUnit.SECONDS.toNanos(30), historyMillis, lockTimeoutNanos);
        }

        public static Options withInterval(long intervalNanos) {
            return of(intervalNanos, 0, 0);
        }
    }

    /** A reading of the log's counters, which the public statistics explain. The failure is why writes are refused. */
    public record Figures(
            long unsyncedCommits,
            long logBytes,
            long forces,
            long forceMicros,
            long longestForceMicros,
            long checkpointAgeMillis,
            @Nullable String failure) {
        public static final Figures IN_MEMORY = new Figures(0, 0, 0, 0, 0, 0, null);
    }

    Log(
            Catalog catalog,
            Lifetime lifetime,
            Versions versions,
            HeldVersions held,
            Disk disk,
            Opened opened,
            Options options) {
        this.catalog = catalog;
        this.lifetime = lifetime;
        this.versions = versions;
        this.held = held;
        this.options = options;
        this.lock = opened.lock();
        this.journal = new Journal(catalog, held, disk, opened);
        this.checkpointer = new Checkpointer(disk, catalog, held, journal, opened, options);
        this.pacer = new Pacer(versions, journal, checkpointer, options);
        // Loading a class may take a descriptor or Java heap, and so may be impossible just when the log fails.
        Failures.prepare();
        Reasons.of(new Disk.Disturbed(""));
        Waits.whileTrue(() -> false);
        lifetime.keepMemory();
        if (options.intervalNanos == 0 || !ExitHook.add(this)) {
            commitsWait = true;
        }
        if (options.historyMillis > 0 || opened.generations().lacksFreshCopy() || journal.loadPeak.wastesBudget()) {
            checkpointer.consider();
        }
    }

    @Override
    public long admitWriter(long nowNanos) {
        if (journal.failure() != null) {
            recoverFromShortage();
            admitCommit();
        }
        if (nowNanos - nextLookNanos < 0) {
            return nowNanos;
        }
        long now = nowNanos;
        for (; isOutrun(now) && !closing.get(); now = System.nanoTime()) {
            checkpointer.consider();
            Throwable trouble = troubleAtBound();
            if (trouble != null) {
                throw refusal(Kind.DISK_FAILED, trouble, refusesWrites());
            }
            Waits.pause();
            admitCommit();
            if (Thread.currentThread().isInterrupted()) {
                throw lifetime.interrupted("for the disk to catch up", new InterruptedException());
            }
        }
        nextLookNanos = now + LOOK_NANOS;
        return now;
    }

    @Override
    public void admitCommit() {
        Throwable failure = journal.failure();
        if (failure != null) {
            lifetime.requireOpen();
            checkpointer.consider();
            throw refusal(Kind.DISK_FAILED, failure, refusesWrites());
        }
    }

    @Override
    public void committed(long version) {
        // commitsWait is set before the last record is begun. So that record has this commit, or else we see it here.
        if (commitsWait || (version > journal.durable() && !pacer.schedule())) {
            awaitCommit(version);
        }
    }

    @Override
    public boolean commitsWait() {
        return options.intervalNanos == 0;
    }

    @Override
    public boolean releaseOldVersions() {
        long current = held.currentNumber();
        boolean heldAny = journal.isWritable() && journal.durable() < current;
        journal.await(current);
        heldAny |= checkpointer.holdsVersionBefore(current);
        Waits.whileTrue(() -> checkpointer.holdsVersionBefore(current));
        checkpointer.consider();
        return heldAny;
    }

    @Override
    public void lowerFloor() {
        checkpointer.tryWriting();
    }

    /** Waits until all commits so far are on disk. The caller of this and the next three keeps the store's memory. */
    public void sync() {
        try {
            recoverFromShortage();
            if (!journal.awaitInterruptibly(held.currentNumber())) {
                throw refusal(Kind.OUTCOME_UNKNOWN, journal.failure(), lost());
            }
        } catch (InterruptedException e) {
            throw lifetime.interrupted("for the disk", e);
        } finally {
            checkpointer.consider();
        }
    }

    /** Writes a checkpoint of all commits so far, be one due or not. */
    public void checkpoint() {
        sync();
        checkpointer.writeNow();
    }

    /** Replaces the folder's files, so that only the history keeps what was removed so far. */
    public void purge() {
        sync();
        checkpointer.rewrite();
        lifetime.requireOpen();
    }

    /** Reads the folder's files, and replaces them if one is bad. */
    public void verify() {
        checkpointer.verify();
    }

    /** Wait-free. */
    public Figures figures() {
        long durable = journal.durable();
        Throwable failure = journal.failure();
        Throwable cause = failure == null ? troubleAtBound() : failure;
        return new Figures(
                Math.max(0, versions.current() - durable),
                checkpointer.logBytes(),
                journal.forces(),
                TimeUnit.NANOSECONDS.toMicros(journal.forceNanos()),
                TimeUnit.NANOSECONDS.toMicros(journal.longestForceNanos()),
                checkpointer.ageMillis(),
                cause == null ? null : describe(cause));
    }

    /** For a store that refuses commits by now. Every caller waits for the disk, and the first is told of a loss. */
    public void close() {
        commitsWait = true;
        boolean isFirst = closing.compareAndSet(false, true);
        // No call to the disk can be cut short, so another thread makes them.
        if (isFirst && !Background.tryStart("ebbstore-close " + catalog.store, this::finish)) {
            finish();
        }
        if (!awaitClosed()) {
            throw Failures.of(
                    Kind.OUTCOME_UNKNOWN,
                    "Store \"" + lifetime.name + "\" is closed, but its disk has done nothing for "
                            + TimeUnit.NANOSECONDS.toSeconds(options.patienceNanos) + " s. " + lost()
                            + " The folder stays locked until the disk answers.",
                    null);
        }
        // Without an interval, each commit that missed the disk has said so itself.
        boolean hasUntold = options.intervalNanos > 0 && versionAtClose > journal.durable();
        if (isFirst && (hasUntold || journal.isDisturbed())) {
            throw refusal(Kind.OUTCOME_UNKNOWN, journal.failure(), "The store is closed. " + lost());
        }
    }

    /** Writes what is committed, and makes later commits wait for the disk. */
    void syncForExit() {
        commitsWait = true;
        if (!journal.await(versions.current())) {
            checkpointer.catchUp();
        }
    }

    public static void warn(String message) {
        report(System.Logger.Level.WARNING, message);
    }

    static void report(System.Logger.Level level, String message) {
        try {
            System.getLogger("dev.ebbstore").log(level, message);
        } catch (RuntimeException | LinkageError | OutOfMemoryError ignored) {
            // A logger may need the very descriptors, disk or heap whose lack is to be reported.
        }
    }

    private void awaitCommit(long version) {
        Throwable cause;
        try {
            if (journal.await(version)) {
                return;
            }
            cause = journal.failure();
        } catch (OutOfMemoryError | StackOverflowError shortage) {
            pacer.schedule();
            cause = shortage;
        } finally {
            checkpointer.consider();
        }
        throw Failures.of(
                Kind.OUTCOME_UNKNOWN,
                journal.describe(cause) + " Readers can see this commit, but it may not be on disk.",
                cause);
    }

    /** A full Java heap is no reason to refuse a caller who has found room again. */
    private void recoverFromShortage() {
        if (journal.failure() instanceof VirtualMachineError && !(checkpointer.trouble() instanceof IOException)) {
            checkpointer.catchUp();
        }
    }

    private boolean isOutrun(long now) {
        return checkpointer.isOutrun() || (options.intervalNanos > 0 && pacer.isOutrun(now));
    }

    /** Why checkpoints fail, if the folder has reached its bound for that reason. */
    private @Nullable Throwable troubleAtBound() {
        Throwable trouble = checkpointer.trouble();
        return trouble != null && checkpointer.isOutrun() ? trouble : null;
    }

    private StoreException refusal(Kind kind, @Nullable Throwable cause, String consequence) {
        return Failures.of(kind, describe(cause) + " " + consequence, cause);
    }

    private String describe(@Nullable Throwable cause) {
        return cause != null && cause.equals(checkpointer.trouble()) && !cause.equals(journal.failure())
                ? checkpointer.describe(cause) + " The folder has reached its bound."
                : journal.describe(cause);
    }

    private String refusesWrites() {
        return journal.isDisturbed()
                ? "The store refuses writes. It can still be read, and checkpoint(file) saves it elsewhere."
                : "The store refuses writes until the cause is gone, and then goes on by itself. It can still be read.";
    }

    private String lost() {
        return journal.isDisturbed()
                ? "Even commits that were on disk may no longer be."
                : "The commits after version " + journal.durable() + " may not be on disk.";
    }

    private void finish() {
        try (lock) {
            try {
                versionAtClose = held.currentNumber();
                journal.await(versionAtClose);
                journal.checkFiles();
            } finally {
                try {
                    checkpointer.close();
                } finally {
                    journal.close();
                    pacer.stop();
                }
            }
        } catch (IOException e) {
            warn("The lock of " + catalog.store + " may be held until the process ends: " + Reasons.of(e) + ".");
        } finally {
            ExitHook.remove(this);
            lifetime.releaseMemory();
            closed.countDown();
        }
    }

    private boolean awaitClosed() {
        boolean interrupted = false;
        try {
            long progress = -1;
            for (long since = 0; ; ) {
                long now = System.nanoTime();
                long done = journal.bytes() + journal.forces() + checkpointer.progress();
                if (done != progress) {
                    progress = done;
                    since = now;
                } else if (now - since > options.patienceNanos) {
                    return false;
                }
                try {
                    if (closed.await(options.patienceNanos / 10, TimeUnit.NANOSECONDS)) {
                        return true;
                    }
                } catch (InterruptedException e) {
                    interrupted = true;
                }
            }
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }
}
