package dev.ebbstore.internal.log;

import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;

/**
 * Lets one thread at a time, the leader, write the log for all that wait. Whoever needs a version on disk and finds no
 * leader becomes it, so a lone commit wakes no other thread. Thread-safe.
 */
final class GroupCommit {
    private final ReentrantLock lock = new ReentrantLock();
    private final Condition leaderLeft = lock.newCondition();
    private boolean hasLeader;

    /** The newest version that is on disk. Only the leader raises it. */
    volatile long durable;

    /** Waits to become the leader. Returns false if the version reached the disk meanwhile. */
    boolean leadUnlessDurable(long version) {
        lock.lock();
        try {
            while (hasLeader && durable < version) {
                leaderLeft.awaitUninterruptibly();
            }
            boolean leads = durable < version;
            hasLeader |= leads;
            return leads;
        } finally {
            lock.unlock();
        }
    }

    void lead() {
        leadUnlessDurable(Long.MAX_VALUE);
    }

    boolean tryLead() {
        lock.lock();
        try {
            boolean leads = !hasLeader;
            hasLeader = true;
            return leads;
        } finally {
            lock.unlock();
        }
    }

    /** Waits until there is no leader, or the version is on disk. */
    void awaitLeader(long version) throws InterruptedException {
        lock.lockInterruptibly();
        try {
            while (hasLeader && durable < version) {
                leaderLeft.await();
            }
        } finally {
            lock.unlock();
        }
    }

    @SuppressWarnings({"LockNotBeforeTry", "ThreadPriorityCheck"})
    void leave() {
        try {
            lock.lock();
        } catch (OutOfMemoryError full) {
            // Queueing for the lock allocates, and a leader that never left would stop all commits.
            while (!lock.tryLock()) {
                Thread.yield();
            }
        }
        try {
            hasLeader = false;
            leaderLeft.signalAll();
        } finally {
            lock.unlock();
        }
    }
}
