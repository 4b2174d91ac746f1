package dev.ebbstore.internal.view;

import dev.ebbstore.internal.access.Changes;
import dev.ebbstore.internal.version.Lifetime;

/** A commit, from top to bottom. Thread-safe. */
final class Commit {
    /** What {@link #run} returns in place of a version. */
    static final long CONFLICT = -1;

    private final Lifetime lifetime;
    private final Writers writers;

    Commit(Lifetime lifetime, Writers writers) {
        this.lifetime = lifetime;
        this.writers = writers;
    }

    /**
     * Commits a transaction whose gate the caller has closed. It has ended on return, also if this throws. Returns the
     * version that it made or, if it changed nothing, read.
     */
    long run(ViewProcess process, Changes changes, boolean throwsConflict) {
        long began = process.version();
        long reached = began;
        boolean syncsLater = process.syncsLater();
        try {
            lifetime.requireOpen();
            if (changes.prepare()) {
                // 1. Wait for the right to publish. The single writer of the default mode has it already.
                writers.rcu.requireNoViewOfCaller(process);
                writers.beforePublishing(changes);
                boolean published = false;
                try {
                    lifetime.requireOpen();
                    writers.durability().admitCommit();

                    // 2. Publish. If nobody else can see the current version, it is patched where it lies. Otherwise a
                    // new one replaces it, as in the paper. Either way, one compare-and-set makes all changes visible.
                    published = changes.publishInPlace() || changes.publish();
                } finally {
                    writers.afterPublishing(published);
                }
                if (!published) {
                    if (throwsConflict) {
                        throw changes.conflict(began);
                    }
                    return CONFLICT;
                }
                reached = changes.nextNumber();
            }
        } finally {
            // 3. Release the old version, collect what only it reached, and let the next writer in.
            process.endTransaction(changes);
        }

        // 4. Wait for the disk, if there is one. Later commits can share the same force.
        if (!syncsLater || !writers.durability().commitsWait()) {
            writers.durability().committed(reached);
        }
        return reached;
    }
}
