package dev.ebbstore.streams;

import dev.ebbstore.Store;
import dev.ebbstore.StoreException;
import dev.ebbstore.StoreFullException;
import dev.ebbstore.Transaction;
import dev.ebbstore.ViewTracking;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collection;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.errors.InvalidStateStoreException;
import org.apache.kafka.streams.errors.ProcessorStateException;
import org.apache.kafka.streams.processor.StateStoreContext;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.apache.kafka.streams.query.Position;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One partition of a state store while it is open: a durable Ebbstore in a folder of the task. */
final class Partition {
    private static final Logger LOG = LoggerFactory.getLogger(Partition.class);

    /** Each costs heap in every store, even an idle one. */
    private static final int MOST_QUERIES = 256;

    private static final long SPILL_BYTES = 16 << 20;
    private static final Duration BETWEEN_TRIMS = Duration.ofSeconds(10);

    final IteratorLeaks leaks;

    private final StateStoreContext context;
    private final String layout;
    private final Member member;
    private final Store store;
    private final ByteMap map;
    private final ProgressMap saved;
    private final Draft draft;
    private final boolean getsCommits;
    private final boolean restoresPositions;
    private volatile long uncommittedBytes;
    private long trimmedAtNanos = System.nanoTime();

    /** Whether nothing has been written, committed or asked about the offsets since it opened. */
    private boolean fresh = true;

    /** A change to the entries, and to the progress if need be. It returns about how many bytes it wrote. */
    interface Change {
        long apply(Transaction tx, ByteMap map, CommitMetadata progress);
    }

    private Partition(StateStoreContext context, String layout, Member member, Store store, Path folder) {
        this.context = context;
        this.layout = layout;
        this.member = member;
        this.store = store;
        this.leaks = new IteratorLeaks(member.name);
        this.map = ByteMap.open(store);
        this.saved = new ProgressMap(store);
        this.draft = new Draft(store, map, store.update(tx -> recover(tx, folder)));

        Map<String, Object> settings = context.appConfigs();
        boolean global = context.taskId().partition() < 0;
        this.getsCommits = global
                || !StreamsConfig.EXACTLY_ONCE_V2.equals(settings.get(StreamsConfig.PROCESSING_GUARANTEE_CONFIG))
                || Boolean.parseBoolean(String.valueOf(settings.get(StreamsConfig.TRANSACTIONAL_STATE_STORES_CONFIG)));
        this.restoresPositions = KafkaInternals.changelogsCarryPositions(settings);
    }

    /** The layout describes the entries. Entries that were saved with another cannot be read. */
    static Partition open(StateStoreContext context, String name, String layout) {
        Path folder = context.stateDir().toPath().resolve("ebbstore").resolve(name);
        Member member = Member.join(
                context.applicationId() + "/" + context.taskId() + "/" + name,
                context.appConfigs().get(EbbstoreSuppliers.MAX_BYTES_CONFIG));
        Store store = null;
        try {
            store = Store.builder()
                    .name(member.name)
                    .budget(Member.BUDGET)
                    .maxOpenViews(MOST_QUERIES + 1)
                    .viewTracking(ViewTracking.OFF)
                    .open(folder);
            return new Partition(context, layout, member, store, folder);
        } catch (RuntimeException | Error e) {
            try (member;
                    Store opened = store) {
                if (e instanceof StoreException) {
                    String advice = e instanceof StoreFullException
                            ? ""
                            : " If it is damaged and the store has a changelog, deleting " + folder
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
        if (!getsCommits) {
            return uncommitted();
        }
        try {
            return new Committed(store.snapshot(), map, saved);
        } catch (IllegalStateException closed) {
            throw Backing.closed(member.name);
        } catch (StoreException tooMany) {
            throw new InvalidStateStoreException(
                    "Store \"" + member.name + "\" has " + MOST_QUERIES + " queries and unfinished iterators of"
                            + " committed state open, which is the limit. Close every iterator.",
                    tooMany);
        }
    }

    int number() {
        return context.taskId().partition();
    }

    /** Not a copy, since Kafka asks for it at every logged write. */
    Position position() {
        return draft.progress.position;
    }

    long uncommittedBytes() {
        return getsCommits ? uncommittedBytes : 0;
    }

    /** Makes a change on behalf of the record that is being processed. */
    void write(Change change) {
        try (Draft locked = draft.open()) {
            apply(change);
            RecordMetadata input = context.recordMetadata().orElse(null);
            if (input != null && input.topic() != null) {
                position().withComponent(input.topic(), input.partition(), input.offset());
            }
            if (!getsCommits && uncommittedBytes > SPILL_BYTES) {
                // The version at the start of the transaction would otherwise stay in memory for good.
                locked.progress.standing = CommitMetadata.Standing.SPILLED;
                save();
            }
        }
    }

    void restore(Collection<ConsumerRecord<byte[], byte[]>> records, Change change) {
        try (Draft locked = draft.open()) {
            apply(change);
            if (restoresPositions) {
                records.forEach(record -> KafkaInternals.advance(locked.progress.position, record));
            }
        }
    }

    void commit(Map<TopicPartition, Long> offsets) {
        try (Draft locked = draft.open()) {
            // Kafka hands the offsets in this file to any store at start-up, but they are those of another store's
            // data.
            if (fresh && Files.exists(context.stateDir().toPath().resolve(".checkpoint"))) {
                return;
            }
            fresh = false;
            if (locked.progress.commit(offsets) || locked.hasChanges()) {
                save();
            }
        }
        long now = System.nanoTime();
        leaks.look(now);
        if (Member.isShortOfMemory() && now - trimmedAtNanos > BETWEEN_TRIMS.toNanos()) {
            trimmedAtNanos = now;
            store.trim();
        }
    }

    /** Kafka asks this of a logged store when it opens, and without an offset restores from the beginning. */
    @Nullable
    Long committedOffset(TopicPartition changelog) {
        try (Draft locked = draft.open()) {
            if (fresh && locked.progress.hasLostItsPlace() && !map.isEmpty(locked.view())) {
                apply((tx, entries, progress) -> {
                    entries.clear(tx);
                    progress.forgetEntries();
                    return 0;
                });
                save();
            }
            fresh = false;
            return locked.progress.offsets.get(changelog);
        }
    }

    /** Discards what has not been committed. */
    void close() {
        try (member;
                store) {
            leaks.closeAll();
            draft.shut();
        } catch (StoreException e) {
            throw new ProcessorStateException(e.getMessage(), e);
        }
    }

    private CommitMetadata recover(Transaction tx, Path folder) {
        Pins.dropLeftovers(tx);
        String found = saved.layout(tx);
        CommitMetadata progress = saved.read(tx);
        if (found == null || (found.equals(layout) && progress.standing != CommitMetadata.Standing.SPILLED)) {
            return progress;
        }
        if (progress.standing == CommitMetadata.Standing.UNLOGGED && !map.isEmpty(tx)) {
            throw new ProcessorStateException("Store \"" + member.name + "\" was saved as (" + found + ") and is now ("
                    + layout + "). It has no changelog to restore from: undo the change, or delete " + folder + ".");
        }
        LOG.info(
                "Store \"{}\" starts empty, because {}.",
                member.name,
                found.equals(layout) ? "it holds uncommitted changes" : "it was saved as (" + found + ")");
        map.clear(tx);
        CommitMetadata none = new CommitMetadata();
        saved.write(tx, layout, none);
        return none;
    }

    @SuppressWarnings("NonAtomicVolatileUpdate") // Only the holder of the draft's lock writes it.
    private void apply(Change change) {
        fresh = false;
        try {
            uncommittedBytes += change.apply(draft.change(), map, draft.progress);
        } catch (StoreException e) {
            throw draft.fail(e);
        }
    }

    private void save() {
        try {
            draft.commit(saved, layout);
            uncommittedBytes = 0;
        } catch (StoreException e) {
            throw draft.fail(e);
        }
    }
}
