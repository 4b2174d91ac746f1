package dev.ebbstore.streams;

import dev.ebbstore.Store;
import dev.ebbstore.StoreException;
import dev.ebbstore.StoreFullException;
import dev.ebbstore.Transaction;
import dev.ebbstore.ViewTracking;
import java.nio.file.Files;
import java.time.Duration;
import java.util.Collection;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.errors.InvalidStateStoreException;
import org.apache.kafka.streams.errors.ProcessorStateException;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.apache.kafka.streams.query.Position;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One partition of a state store while it is loaded: a durable Ebbstore in a folder of the task. */
final class Partition {
    private static final Logger LOG = LoggerFactory.getLogger(Partition.class);

    /** Each costs heap in every store, even an idle one. */
    private static final int MOST_QUERIES = 256;

    private static final long SPILL_BYTES = 16 << 20;

    final IteratorLeaks leaks;

    private final Site site;
    private final String name;
    private final Store store;
    private final ByteMap map;
    private final ProgressMap saved;
    private final Draft draft;
    private final Uncommitted uncommitted;
    private final Saver saver;
    private final boolean restoresPositions;

    /** Whether nothing has been written, committed or asked about the offsets since it opened. */
    private boolean fresh = true;

    /** A change to the entries, and to the progress if need be. */
    interface Change {
        void apply(Draft draft);
    }

    private Partition(Site site, String name, Store store) {
        this.site = site;
        this.name = name;
        this.store = store;
        this.leaks = new IteratorLeaks(name);
        this.map = ByteMap.open(store);
        this.saved = new ProgressMap(store, site.folder.layout);
        this.draft = new Draft(site, store, map, saved, store.update(this::recover));
        this.uncommitted = new Uncommitted(store);
        this.restoresPositions = KafkaInternals.changelogsCarryPositions(site.context.appConfigs());
        this.saver = new Saver(site, store, draft);
    }

    static Partition open(Site site, String name) {
        Store store = null;
        try {
            long start = System.nanoTime();
            store = Store.builder()
                    .name(name)
                    .budget(Member.BUDGET)
                    .maxOpenViews(MOST_QUERIES + 1)
                    .viewTracking(ViewTracking.OFF)
                    .syncInterval(site.changelogTopic == null ? Duration.ZERO : Saver.SYNC_INTERVAL)
                    .open(site.folder.store);
            LOG.info("Loaded store \"{}\" in {} ms.", name, (System.nanoTime() - start) / 1_000_000);
            return new Partition(site, name, store);
        } catch (RuntimeException | Error e) {
            try (Store opened = store) {
                if (e instanceof StoreException) {
                    String advice = e instanceof StoreFullException
                            ? ""
                            : " If it is damaged and the store has a changelog, deleting " + site.folder.store
                                    + " restores it from that.";
                    throw new ProcessorStateException(e.getMessage() + advice, e);
                }
                throw e;
            }
        }
    }

    Source.Reading uncommitted() {
        return draft.open();
    }

    /** Where Kafka Streams does not tell stores of its commits, the last one that it did tell of may be days old. */
    Source.Reading committed() {
        if (!site.getsCommits) {
            return uncommitted();
        }
        saver.beforeQuery();
        try {
            return new Committed(store.snapshot(), map, saved);
        } catch (IllegalStateException closed) {
            throw Backing.closed(name);
        } catch (StoreException tooMany) {
            throw new InvalidStateStoreException(
                    "Store \"" + name + "\" has " + MOST_QUERIES + " queries and unfinished iterators of"
                            + " committed state open, which is the limit. Close every iterator.",
                    tooMany);
        }
    }

    int number() {
        return site.context.taskId().partition();
    }

    /** Not a copy, since Kafka asks for it at every logged write. */
    Position position() {
        return draft.progress.position;
    }

    long uncommittedBytes() {
        return site.getsCommits ? uncommitted.bytes() : 0;
    }

    long liveBytes() {
        return store.stats().liveBytes();
    }

    long reservedBytes() {
        return store.stats().reservedBytes();
    }

    /** Throws if a write has failed since the store was loaded. */
    void requireSound() {
        draft.open().close();
    }

    /** Whether the store works, and has no uncommitted change. */
    boolean isClean() {
        return draft.isClean();
    }

    /** Makes a change on behalf of the record that is being processed. */
    void write(Change change) {
        try (Draft locked = draft.open()) {
            saver.restoring = false;
            apply(change);
            RecordMetadata input = site.context.recordMetadata().orElse(null);
            if (input != null && input.topic() != null) {
                position().withComponent(input.topic(), input.partition(), input.offset());
            }
            boolean crowded = uncommitted.afterWrite(locked.writtenBytes());
            if (!site.getsCommits && (crowded || locked.writtenBytes() > SPILL_BYTES)) {
                spill();
            } else if (crowded) {
                KafkaInternals.requestCommit(site.context);
            }
        }
    }

    /** A changelog's records are committed ones, so a task's store can commit after each batch of them. */
    void restore(Collection<ConsumerRecord<byte[], byte[]>> records, Change change) {
        TopicPartition changelog = site.changelog;
        try (Draft locked = draft.open()) {
            if (changelog != null && !records.isEmpty()) {
                saver.restoring = KafkaInternals.isActive(site.context);
                locked.skipUndoUntilCommit();
            }
            apply(change);
            long offset = -1;
            for (ConsumerRecord<byte[], byte[]> record : records) {
                offset = record.offset();
                if (restoresPositions) {
                    KafkaInternals.advance(locked.progress.position, record);
                }
            }
            uncommitted.afterWrite(locked.writtenBytes());
            if (changelog != null && !records.isEmpty()) {
                commit(Map.of(changelog, offset));
            }
        }
    }

    void commit(Map<TopicPartition, Long> offsets) {
        try (Draft locked = draft.open()) {
            // Since 4.3, Kafka hands the offsets in its old file to any store, but they may be those of another.
            if (fresh && KafkaVersion.COMMITS_OFFSETS && Files.exists(site.folder.checkpointOfKafka)) {
                return;
            }
            fresh = false;
            if (locked.progress.commit(offsets) || locked.hasChanges()) {
                saver.commit();
                uncommitted.afterCommit();
            }
        }
        leaks.look(System.nanoTime());
        uncommitted.trimIfShort();
    }

    /** Has an empty store restored from the beginning of its changelog. */
    void startOver(TopicPartition changelog) {
        committedOffsets();
        commit(Map.of(changelog, CommitMetadata.UNKNOWN_OFFSET));
    }

    /** Kafka asks this of a logged store when it opens, and without an offset restores from the beginning. */
    Map<TopicPartition, Long> committedOffsets() {
        try (Draft locked = draft.open()) {
            if (fresh && locked.progress.hasLostItsPlace() && !map.isEmpty(locked.view())) {
                apply(Draft::clear);
                saver.commitAtOnce();
            }
            fresh = false;
            return Map.copyOf(locked.progress.offsets);
        }
    }

    /** Saves the last commit, and discards what came after it. */
    void close() {
        try {
            try (store) {
                leaks.closeAll();
                saver.stop();
            }
            saver.noteOffset();
        } catch (StoreException e) {
            throw new ProcessorStateException(e.getMessage(), e);
        }
    }

    private CommitMetadata recover(Transaction tx) {
        Pins.dropLeftovers(tx);
        String layout = site.folder.layout;
        String found = saved.layout(tx);
        CommitMetadata progress = saved.read(tx);
        if (found == null || (found.equals(layout) && progress.standing != CommitMetadata.Standing.SPILLED)) {
            if (progress.streamTime != CommitMetadata.NO_TIME) {
                // Kafka's processors forget it too. Otherwise one record from the future would hide all windows.
                progress.streamTime = CommitMetadata.NO_TIME;
                saved.write(tx, progress);
            }
            return progress;
        }
        if (progress.standing == CommitMetadata.Standing.UNLOGGED && !map.isEmpty(tx)) {
            throw new ProcessorStateException("Store \"" + name + "\" was saved as (" + found + ") and is now ("
                    + layout + "). It has no changelog to restore from: undo the change, or delete "
                    + site.folder.store + ".");
        }
        LOG.info(
                "Store \"{}\" starts empty, because {}.",
                name,
                found.equals(layout) ? "it holds uncommitted changes" : "it was saved as (" + found + ")");
        map.clear(tx);
        CommitMetadata none = new CommitMetadata();
        saved.write(tx, none);
        return none;
    }

    private void apply(Change change) {
        fresh = false;
        try {
            change.apply(draft);
        } catch (StoreException e) {
            throw draft.fail(e);
        } catch (Error e) {
            // A restore keeps no undo, so part of its batch would be published under the offset before it.
            draft.fail(e);
            throw e;
        }
    }

    /** Saves uncommitted changes. The version at the start of the transaction would otherwise stay in memory. */
    private void spill() {
        CommitMetadata progress = draft.progress;
        // The mark empties the store after a crash, so one without a changelog never gets it.
        if (site.exactlyOnce && (site.changelog != null || progress.standing == CommitMetadata.Standing.LOGGED)) {
            progress.standing = CommitMetadata.Standing.SPILLED;
        }
        saver.commitAtOnce();
        uncommitted.afterCommit();
    }
}
