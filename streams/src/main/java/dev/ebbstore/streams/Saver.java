package dev.ebbstore.streams;

import dev.ebbstore.Store;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * Decides when Kafka's commits become the engine's. The lock of the {@link Draft} guards it.
 *
 * <p>After the engine commits, each leaf is copied at its next write and then compared for the log. So a store with a
 * changelog defers commits that come in quick succession, and goes on changing its leaves in place. A crash then only
 * replays more. Any other store publishes each commit, and waits for the disk.
 */
final class Saver {
    /** How long a published commit of a store with a changelog may stay off the disk. */
    static final Duration SYNC_INTERVAL = Duration.ofSeconds(5);

    private static final long MOST_DEFERRED_NANOS = TimeUnit.SECONDS.toNanos(10);

    /** Commits that are further apart than this are not deferred, and such a pause ends a deferral. */
    private static final long PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

    /** After a query of committed state, more are expected for this long. */
    private static final long QUERIED_NANOS = TimeUnit.MINUTES.toNanos(1);

    private static final ScheduledThreadPoolExecutor TIMER = newTimer();

    private final Site site;
    private final Store store;
    private final Draft draft;
    private final @Nullable Future<?> ticks;
    private long committedAtNanos = System.nanoTime();
    private long deferredAtNanos;
    private volatile long queriedAtNanos = committedAtNanos - QUERIED_NANOS;

    /** An active task's restore will end, and publishing before that would only copy what it has built. */
    boolean restoring;

    /** What the folder's note says. It is emptied before the offset on disk can change. */
    private @Nullable Long noted;

    Saver(Site site, Store store, Draft draft) {
        this.site = site;
        this.store = store;
        this.draft = draft;
        if (site.changelogTopic != null) {
            site.folder.noteOffset(site.changelogTopic, null);
        }
        draft.beforePublishing(() -> note(null));
        ticks = site.changelogTopic == null
                ? null
                : TIMER.scheduleWithFixedDelay(
                        () -> draft.ifFree(this::tick), PAUSE_NANOS / 2, PAUSE_NANOS / 2, TimeUnit.NANOSECONDS);
    }

    void commit() {
        long now = System.nanoTime();
        if (!draft.isDeferred()) {
            deferredAtNanos = now;
        }
        boolean defers = site.changelogTopic != null && !isDue(now) && now - queriedAtNanos >= QUERIED_NANOS;
        draft.commit();
        if (!defers) {
            draft.publish();
        }
        committedAtNanos = System.nanoTime();
    }

    void commitAtOnce() {
        draft.commit();
        draft.publish();
    }

    /** Makes the engine's snapshots show the last commit. Any thread may call this, without the lock. */
    void beforeQuery() {
        long now = System.nanoTime();
        if (now - queriedAtNanos > PAUSE_NANOS) {
            queriedAtNanos = now;
        }
        if (draft.isDeferred()) {
            try (Draft locked = draft.open()) {
                locked.publish();
            }
        }
    }

    /** Publishes the last commit, and shuts the draft. The caller need not hold the lock. */
    void stop() {
        if (ticks != null) {
            ticks.cancel(false);
        }
        draft.shut();
    }

    /** For when all that was published is on disk. */
    void noteOffset() {
        note(publishedOffset());
    }

    private boolean isDue(long now) {
        return now - committedAtNanos > PAUSE_NANOS
                || (!restoring && now - deferredAtNanos > MOST_DEFERRED_NANOS)
                || Member.isTight();
    }

    /** Kafka does not commit a task without input, so a timer ends the deferral. The draft keeps any failure. */
    private void tick() {
        boolean paused = System.nanoTime() - committedAtNanos > PAUSE_NANOS;
        if (draft.isDeferred() && (paused || Member.isTight())) {
            draft.publish();
        } else if ((paused || draft.isDeferred())
                && !Objects.equals(noted, publishedOffset())
                && store.stats().unsyncedCommits() == 0) {
            noteOffset();
        }
    }

    private @Nullable Long publishedOffset() {
        CommitMetadata published = draft.published();
        TopicPartition changelog = site.changelog;
        boolean resumes = published.standing == CommitMetadata.Standing.LOGGED && !published.hasLostItsPlace();
        return changelog != null && resumes ? published.offsets.get(changelog) : null;
    }

    private void note(@Nullable Long offset) {
        if (site.changelogTopic != null && !Objects.equals(noted, offset)) {
            site.folder.noteOffset(site.changelogTopic, offset);
            noted = offset;
        }
    }

    /** One thread for all stores, which ends with the last of them. */
    private static ScheduledThreadPoolExecutor newTimer() {
        ScheduledThreadPoolExecutor timer = new ScheduledThreadPoolExecutor(1, work -> {
            Thread thread = new Thread(work, "ebbstore-streams");
            thread.setDaemon(true);
            return thread;
        });
        timer.setKeepAliveTime(1, TimeUnit.SECONDS);
        timer.allowCoreThreadTimeOut(true);
        timer.setRemoveOnCancelPolicy(true);
        return timer;
    }
}
