package dev.ebbstore.internal.batch;

import dev.ebbstore.Reclamation;
import dev.ebbstore.StoreFullException;
import dev.ebbstore.alloc.Heap;
import dev.ebbstore.internal.access.Access;
import dev.ebbstore.internal.access.Attempt;
import dev.ebbstore.internal.catalog.VersionRoot;
import dev.ebbstore.internal.version.Lifetime;
import dev.ebbstore.internal.version.Versions;
import dev.ebbstore.internal.view.ClientViews;
import dev.ebbstore.internal.view.View;
import dev.ebbstore.internal.view.Views;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Commits what is due in a batcher's rings: as one version if it can, and else in smaller batches, so that only an
 * update which fails by itself is lost. For the batcher's thread only.
 */
final class BatchCommitter implements AutoCloseable {
    // The due groups of all rings are one sequence, and a batch is the next `window` of them. A failure halves the
    // window and a success widens it a little, so the work that is thrown away is in proportion to what is committed.

    private static final int UNLIMITED = Integer.MAX_VALUE;
    private static final int SUCCESSES_TO_DOUBLE = 8;
    private static final int WAITS_FOR_MEMORY = 250;
    private static final long WAIT_NANOS = 1_000_000;

    private final Lifetime lifetime;
    private final Versions versions;
    private final Views views;
    private final LatencyControl pace;
    private final BatchProgress progress;
    private final AtomicLong batches;
    private final Attempt attempt = new Attempt();
    private final List<UpdateRing> batch = new ArrayList<>();
    private final Consumer<View> body = this::applyBatch;
    private final BatchApplier applier;

    /** A client of its own, so that a batch never fails because maxOpenViews is reached. */
    private final ClientViews client;

    private int window = UNLIMITED;
    private int waitsLeft;
    private long beganNanos;

    /** Whether the batch is one group that has failed as a bulk edit, and is now tried as single changes. */
    private boolean singly;

    BatchCommitter(
            Lifetime lifetime,
            Versions versions,
            Views views,
            LatencyControl pace,
            BatchProgress progress,
            AtomicLong batches) {
        this.lifetime = lifetime;
        this.versions = versions;
        this.views = views;
        this.pace = pace;
        this.progress = progress;
        this.batches = batches;
        this.applier = new BatchApplier(progress);
        this.client = views.client(null);
    }

    /** Commits all that is published now, or fails its ring. Unless there is some, this allocates nothing. */
    void round(UpdateRing[] rings) {
        pace.beginRound();
        for (UpdateRing ring : rings) {
            ring.beginRound();
        }
        try {
            for (int groups = take(rings); groups > 0; groups = take(rings)) {
                Throwable failure = commit();
                if (failure == null) {
                    succeeded(groups);
                } else if (attempt.hasPublished() || Thread.currentThread().isInterrupted()) {
                    failAllDue(rings, failure);
                } else if (lifetime.isClosed()) {
                    break; // Whoever closed it reports what is left.
                } else {
                    prepareNextTry(groups, failure);
                }
                progress.step();
            }
        } catch (Throwable failure) {
            failAllDue(rings, failure);
        } finally {
            singly = false;
            batch.clear();
        }
        pace.endRound(rings);
    }

    @Override
    public void close() {
        client.close();
    }

    private int take(UpdateRing[] rings) {
        batch.clear();
        int most = singly ? 1 : window;
        int groups = 0;
        for (int i = 0; i < rings.length && groups < most; i++) {
            if (rings[i].isDue()) {
                groups += rings[i].take(most - groups);
                batch.add(rings[i]);
            }
        }
        return groups;
    }

    private @Nullable Throwable commit() {
        attempt.reset(!singly);
        try {
            views.writeThrough(client, body);
            return null;
        } catch (Throwable failure) {
            markInDoubt(attempt.hasPublished());
            return failure;
        }
    }

    private void applyBatch(View tx) {
        beganNanos = System.nanoTime();
        markInDoubt(false);
        try (Access access = tx.enter()) {
            access.changes().reportTo(attempt);
            applier.apply(access, batch, !singly);
        }
        // Before the commit checks that the store is open. So whoever closes it either sees this or stops the commit.
        markInDoubt(true);
    }

    private void markInDoubt(boolean mayBeCommitted) {
        for (int i = 0; i < batch.size(); i++) {
            batch.get(i).markInDoubt(mayBeCommitted);
        }
    }

    private void succeeded(int groups) {
        batches.incrementAndGet();
        for (int i = 0; i < batch.size(); i++) {
            pace.committed(batch.get(i).takenUpdates(), i == 0 ? attempt.endedAtNanos() - beganNanos : 0);
            batch.get(i).committed();
        }
        if (groups == window) {
            window += window / SUCCESSES_TO_DOUBLE + 1;
        }
        if (groups > 1) {
            waitsLeft = WAITS_FOR_MEMORY;
        }
        singly = false;
    }

    private void prepareNextTry(int groups, Throwable failure) {
        boolean full = failure instanceof StoreFullException;
        if (groups > 1) {
            window = groups / 2;
        } else if (singly) {
            batch.get(0).fail(failure);
            singly = false;
            window = full ? window : UNLIMITED;
        } else if (full && waitsLeft > 0 && versions.live() > 1) {
            waitsLeft--;
            awaitOldVersions();
        } else {
            singly = true;
        }
    }

    private static void failAllDue(UpdateRing[] rings, Throwable failure) {
        for (UpdateRing ring : rings) {
            if (ring.isDue()) {
                ring.fail(failure);
            }
        }
    }

    /**
     * An old version keeps all that a batch replaced, which is far more than it would keep after a single update. So a
     * reader gets a moment to leave, and an algorithm that frees versions only in later commits gets an empty one.
     */
    private void awaitOldVersions() {
        if (versions.reclamation == Reclamation.HAZARD_POINTERS || versions.reclamation == Reclamation.EPOCHS) {
            try {
                attempt.reset(true);
                views.writeThrough(client, this::changeNothing);
            } catch (StoreFullException noRoomForAnEmptyCommit) {
                waitsLeft = 0;
            }
        }
        LockSupport.parkNanos(this, WAIT_NANOS);
    }

    private void changeNothing(View tx) {
        try (Access access = tx.enter()) {
            Heap heap = access.catalog.heap;
            access.changes().reportTo(attempt);
            access.changes().relocate(VersionRoot.roots(heap, access.base()), VersionRoot.names(heap, access.base()));
        }
    }
}
