package dev.ebbstore.internal.log;

import dev.ebbstore.StoreException;
import dev.ebbstore.StoreException.Kind;
import dev.ebbstore.alloc.Heap;
import dev.ebbstore.alloc.Ref;
import dev.ebbstore.internal.api.Failures;
import dev.ebbstore.internal.catalog.Catalog;
import dev.ebbstore.internal.catalog.VersionRoot;
import dev.ebbstore.internal.format.DeltaWriter;
import dev.ebbstore.internal.io.Reasons;
import dev.ebbstore.internal.io.RecordOutput;
import dev.ebbstore.internal.version.HeldVersions;
import java.io.IOException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * Brings the log up to date. It holds the last version that is on disk, takes the current one, appends their
 * difference as one record, and forces that. So commits that arrive together share a force, and a key that was written
 * ten times is logged once. Thread-safe.
 */
@SuppressWarnings("NonAtomicVolatileUpdate") // Only the holder of the pen writes them.
final class Journal {
    // Whoever needs a version on disk and finds the pen free takes it and writes, so a lone commit wakes no other
    // thread. The plain fields belong to the holder of the pen, and only it writes the volatile ones.

    private final Heap heap;
    private final HeldVersions held;
    private final String subject;
    private final DeltaWriter deltas;
    private final Output output = new Output();
    private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();

    private final ReentrantLock lock = new ReentrantLock();
    private final Condition penReturned = lock.newCondition();
    private boolean penTaken;

    private LogFile file;

    /** The root of the version that the log ends with, or NULL once nothing more will be written. */
    private long logged;

    private volatile boolean ended;
    private volatile long durable;
    private volatile long boundaryNumber;

    // The record that is being written, or else the last.
    private volatile long cut;
    private volatile long cutAtNanos;
    private volatile long bytesKeptAtCut;

    // Totals, which begin with what recovery read.
    private volatile long bytes;
    private volatile long work;

    private volatile long forces;
    private volatile long forceNanos;
    private volatile long longestForceNanos;

    /** Where one generation of the log ends. The taker must release the version. */
    record Boundary(long version, long bytes, long work) {}

    /** Takes over a file that ends with the current version. */
    Journal(Catalog catalog, HeldVersions held, Disk disk, Opened opened) {
        this.heap = catalog.heap;
        this.held = held;
        this.subject = "The log of " + catalog.store + " in " + disk;
        this.file = opened.file();
        this.logged = held.holdCurrent();
        this.deltas = new DeltaWriter(output, catalog, opened.ids(), logged);
        this.durable = VersionRoot.number(heap, logged);
        this.cut = durable;
        this.bytesKeptAtCut = held.bytesEverKept();
        this.bytes = opened.logBytes();
        this.work = opened.logWork();
    }

    /** Waits for a published version, and returns false if it will never be on disk. An interrupt is kept for later. */
    boolean await(long version) {
        while (durable < version && !ended) {
            if (takePen(version)) {
                writeAndReturnPen();
            }
        }
        return durable >= version;
    }

    /** As {@link #await}, but an interrupt ends the wait for another thread's write. */
    boolean awaitInterruptibly(long version) throws InterruptedException {
        lock.lockInterruptibly();
        try {
            while (penTaken && durable < version) {
                penReturned.await();
            }
        } finally {
            lock.unlock();
        }
        return await(version);
    }

    /** Goes on in another file, which it takes over. Returns null if the log has ended. */
    @Nullable
    Boundary continueIn(LogFile next) throws IOException {
        takePen(Long.MAX_VALUE);
        try {
            if (ended) {
                next.close();
                return null;
            }
            try (LogFile previous = file) {
                file = next;
                previous.markContinued();
            } catch (Throwable cause) {
                // Before the pen goes back, or a record could follow in a file that nothing leads to.
                fail(cause);
                return null;
            }
            Boundary boundary = new Boundary(held.holdAgain(logged), bytes, work);
            boundaryNumber = durable;
            bytes += Frames.FILE_HEADER_BYTES;
            return boundary;
        } finally {
            returnPen();
        }
    }

    /** Writes what is left, and closes the file. Later versions are never written. */
    void close() {
        await(held.currentNumber());
        takePen(Long.MAX_VALUE);
        try (LogFile last = file) {
            if (!ended) {
                last.markClosed();
            }
        } catch (IOException e) {
            fail(e);
        } finally {
            ended = true;
            returnPen();
        }
    }

    /** Ends the log for good. The system may have dropped what a failed force was to write, so nothing is retried. */
    void fail(Throwable cause) {
        boolean isFirst = failure.compareAndSet(null, cause);
        ended = true;
        if (isFirst) {
            Log.report(System.Logger.Level.ERROR, describe(cause) + " The store refuses writes from now on.");
        }
    }

    /** Lets go of the held version, after a failure that happened without the pen. */
    void abandon() {
        takePen(Long.MAX_VALUE);
        returnPen();
    }

    boolean hasEnded() {
        return ended;
    }

    boolean hasFailed() {
        return failure.get() != null;
    }

    /** Says why the log has ended, and then what follows from that. */
    StoreException refusal(Kind kind, String consequence) {
        Throwable cause = failure.get();
        return Failures.of(
                kind, (cause == null ? subject + " is closed." : describe(cause)) + " " + consequence, cause);
    }

    /** Why writes are refused, or null if they are not. */
    @Nullable
    String failure() {
        Throwable cause = failure.get();
        return cause == null ? null : describe(cause);
    }

    long durable() {
        return durable;
    }

    /** The number of the version at the last {@link Boundary}. */
    long boundaryNumber() {
        return boundaryNumber;
    }

    /** The newest version whose writing has begun. */
    long cut() {
        return cut;
    }

    /** For how long the present record has been under way, or zero if none is. */
    long writingNanos(long now) {
        return cut > durable ? now - cutAtNanos : 0;
    }

    /** About the most that the next record can hold. */
    long bytesSinceCut() {
        return held.bytesEverKept() - bytesKeptAtCut;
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

    private String describe(Throwable cause) {
        return subject + " has failed: " + Reasons.of(cause) + ".";
    }

    /** Returns false if the version reached the disk meanwhile. */
    private boolean takePen(long version) {
        lock.lock();
        try {
            while (penTaken && durable < version) {
                penReturned.awaitUninterruptibly();
            }
            boolean takes = durable < version;
            penTaken |= takes;
            return takes;
        } finally {
            lock.unlock();
        }
    }

    private void returnPen() {
        try {
            if (ended && logged != Ref.NULL) {
                held.release(logged);
                logged = Ref.NULL;
            }
        } finally {
            lock.lock();
            try {
                penTaken = false;
                penReturned.signalAll();
            } finally {
                lock.unlock();
            }
        }
    }

    private void writeAndReturnPen() {
        try {
            if (!ended) {
                writeCurrent();
            }
        } catch (Throwable cause) {
            fail(cause);
        } finally {
            returnPen();
        }
    }

    private void writeCurrent() throws IOException {
        long keptBefore = held.bytesEverKept();
        long next = held.holdCurrent();
        long number = VersionRoot.number(heap, next);
        try {
            cutAtNanos = System.nanoTime();
            bytesKeptAtCut = keptBefore;
            cut = number;
            work += deltas.write(logged, next);
            output.send(Frames.LAST);
        } finally {
            held.release(logged);
            logged = next;
        }
        force();
        durable = number;
    }

    private void force() throws IOException {
        long start = System.nanoTime();
        file.force();
        long nanos = System.nanoTime() - start;
        forceNanos += nanos;
        longestForceNanos = Math.max(longestForceNanos, nanos);
        forces++;
    }

    private final class Output extends RecordOutput {
        Output() {
            super(Frames.HEADER_BYTES, 0);
        }

        @Override
        protected void flush() throws IOException {
            send(Frames.MORE);
        }

        void send(int kind) throws IOException {
            file.append(kind, block, position - Frames.HEADER_BYTES);
            bytes += position;
            position = Frames.HEADER_BYTES;
        }
    }
}
