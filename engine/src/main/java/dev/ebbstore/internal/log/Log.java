package dev.ebbstore.internal.log;

import dev.ebbstore.StoreException.Kind;
import dev.ebbstore.internal.api.Failures;
import dev.ebbstore.internal.catalog.Catalog;
import dev.ebbstore.internal.version.HeldVersions;
import dev.ebbstore.internal.version.Lifetime;
import dev.ebbstore.internal.version.Versions;
import dev.ebbstore.internal.view.Durability;
import java.io.Closeable;
import java.io.IOException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** What makes a store durable: it admits writers, has their commits written, and ends all that in order. Thread-safe. */
public final class Log implements Durability {
    /** How often writers check whether they have outrun the disk. */
    private static final long LOOK_NANOS = TimeUnit.MILLISECONDS.toNanos(1);

    private static final String REOPEN = "It can still be read. Mend the cause, and then close it and open it again.";

    private final Catalog catalog;
    private final Lifetime lifetime;
    private final Versions versions;
    private final HeldVersions held;
    private final Options options;
    private final Closeable lock;
    private final Journal journal;
    private final Checkpointer checkpointer;
    private final Pacer pacer;
    private final AtomicBoolean closing = new AtomicBoolean();
    private final CountDownLatch closed = new CountDownLatch(1);
    private volatile long nextLookNanos = System.nanoTime();

    /**
     * How a log behaves.
     *
     * @param intervalNanos how long a commit may stay off the disk; with zero it waits
     * @param slackBytes a quarter of what the folder may take beyond three times the data
     * @param patienceNanos how long closing waits for a disk that gets nothing done
     */
    public record Options(long intervalNanos, long slackBytes, long patienceNanos) {
        public static Options withInterval(long intervalNanos) {
            return new Options(intervalNanos, 30L << 20, TimeUnit.SECONDS.toNanos(30));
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
        this.checkpointer = new Checkpointer(disk, catalog, held, journal, opened, options.slackBytes);
        this.pacer = new Pacer(catalog, versions, journal, checkpointer, options);
        Failures.prepare();
        lifetime.keepMemory();
    }

    @Override
    public long admitWriter(long nowNanos) {
        admitCommit();
        if (nowNanos - nextLookNanos < 0) {
            return nowNanos;
        }
        long now = nowNanos;
        for (; isOutrun(now) && !closing.get(); now = System.nanoTime()) {
            checkpointer.consider();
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
        if (journal.hasFailed()) {
            lifetime.requireOpen();
            throw journal.refusal(Kind.DISK_FAILED, "The store refuses writes. " + REOPEN);
        }
    }

    @Override
    public void committed(long version) {
        // Closing is announced before the last record is cut. So that record has this commit, or else we see it here.
        if (options.intervalNanos > 0 && !closing.get()) {
            if (version > journal.durable()) {
                pacer.schedule();
            }
        } else if (journal.await(version)) {
            checkpointer.consider();
        } else {
            throw journal.refusal(Kind.OUTCOME_UNKNOWN, "Readers can see this commit, but it may not be on disk.");
        }
    }

    @Override
    public boolean commitsWait() {
        return options.intervalNanos == 0;
    }

    @Override
    public boolean releaseOldVersions() {
        long current = held.currentNumber();
        boolean heldAny = !journal.hasEnded() && journal.durable() < current;
        journal.await(current);
        heldAny |= checkpointer.holdsVersionBefore(current);
        Waits.whileTrue(() -> checkpointer.holdsVersionBefore(current));
        checkpointer.consider();
        return heldAny;
    }

    /** Waits until all commits so far are on disk. The caller keeps the store's memory from being freed. */
    public void sync() {
        try {
            if (!journal.awaitInterruptibly(held.currentNumber())) {
                throw journal.refusal(Kind.OUTCOME_UNKNOWN, lost());
            }
        } catch (InterruptedException e) {
            throw lifetime.interrupted("for the disk", e);
        }
        checkpointer.consider();
    }

    /** Writes a checkpoint of all commits so far, be one due or not. */
    public void checkpoint() {
        sync();
        checkpointer.writeNow();
    }

    /** Wait-free. */
    public Figures figures() {
        long durable = journal.durable();
        return new Figures(
                Math.max(0, versions.current() - durable),
                checkpointer.logBytes(),
                journal.forces(),
                TimeUnit.NANOSECONDS.toMicros(journal.forceNanos()),
                TimeUnit.NANOSECONDS.toMicros(journal.longestForceNanos()),
                checkpointer.ageMillis(),
                journal.failure());
    }

    /** For a store that refuses commits by now. Every caller waits for the disk, and the first is told of a loss. */
    public void close() {
        boolean isFirst = closing.compareAndSet(false, true);
        // No call to the disk can be cut short, so another thread makes them.
        if (isFirst && !tryStart("ebbstore-close", catalog, this::finish)) {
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
        if (isFirst && options.intervalNanos > 0 && journal.hasFailed() && versions.current() > journal.durable()) {
            throw journal.refusal(Kind.OUTCOME_UNKNOWN, "The store is closed. " + lost());
        }
    }

    /** Returns false if the system grants no more threads. The work must not refer to the public store. */
    static boolean tryStart(String role, Catalog catalog, Runnable work) {
        try {
            Thread thread = new Thread(null, work, role + " " + catalog.store, 0, false);
            thread.setDaemon(true);
            thread.start();
            return true;
        } catch (OutOfMemoryError refused) {
            return false;
        }
    }

    static void report(System.Logger.Level level, String message) {
        System.getLogger("dev.ebbstore").log(level, message);
    }

    private boolean isOutrun(long now) {
        return checkpointer.isOutrun() || (options.intervalNanos > 0 && pacer.isOutrun(now));
    }

    private String lost() {
        return "The commits after version " + journal.durable() + " may not be on disk.";
    }

    private void finish() {
        try (lock) {
            try {
                journal.await(held.currentNumber());
                checkpointer.close();
            } finally {
                journal.close();
                pacer.wake();
            }
        } catch (IOException e) {
            journal.fail(e);
        } finally {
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
