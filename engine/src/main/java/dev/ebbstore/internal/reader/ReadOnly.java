package dev.ebbstore.internal.reader;

import dev.ebbstore.internal.log.Disk;
import dev.ebbstore.internal.version.Lifetime;
import dev.ebbstore.internal.view.Durability;
import java.util.concurrent.locks.ReentrantLock;

/** What makes a store read-only: it admits no writer but the thread that is catching up. Thread-safe. */
public final class ReadOnly implements Durability {
    private final Disk disk;
    private final Lifetime lifetime;
    private final FolderReader reader;
    private final ReentrantLock lock = new ReentrantLock();

    /** The reader has loaded the store, and belongs to this from now on. */
    public ReadOnly(Disk disk, Lifetime lifetime, FolderReader reader) {
        this.disk = disk;
        this.lifetime = lifetime;
        this.reader = reader;
    }

    public long catchUp() {
        try {
            lock.lockInterruptibly();
        } catch (InterruptedException e) {
            throw lifetime.interrupted("for another thread to catch up", e);
        }
        try {
            lifetime.requireOpen();
            return reader.catchUp();
        } finally {
            lock.unlock();
            closeIfUnused();
        }
    }

    /** Closes the reader once the store is closed. It never waits: a thread that is catching up calls this at its end. */
    public void closeIfUnused() {
        if (lifetime.isClosed() && lock.tryLock()) {
            try {
                reader.close();
            } finally {
                lock.unlock();
            }
        }
    }

    /** Reads all the folder's files, and throws at the first damage. */
    public void verifyFolder() {
        FolderCheck.run(disk);
    }

    @Override
    public boolean isReadOnly() {
        return true;
    }

    @Override
    public long admitWriter(long nowNanos) {
        if (!lock.isHeldByCurrentThread()) {
            throw refusal();
        }
        return nowNanos;
    }

    public IllegalStateException refusal() {
        lifetime.requireOpen();
        return new IllegalStateException(
                "Store \"" + lifetime.name + "\" was opened with openReadOnly, and so cannot write"
                        + " or make a map. To change " + disk + ", open it with open or openExisting.");
    }
}
