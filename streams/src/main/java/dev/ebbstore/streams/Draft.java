package dev.ebbstore.streams;

import dev.ebbstore.Client;
import dev.ebbstore.ReadView;
import dev.ebbstore.Store;
import dev.ebbstore.StoreException;
import dev.ebbstore.Transaction;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.locks.ReentrantLock;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.errors.ProcessorStateException;
import org.apache.kafka.streams.query.Position;
import org.jspecify.annotations.Nullable;

/**
 * The state with its uncommitted changes, in one open transaction of the engine. A transaction serves one call at a
 * time, so each use holds a lock. Unless it says otherwise, a method is for the holder of that.
 *
 * <p>Kafka's {@link #commit} only marks a state, and is <i>deferred</i> until {@link #publish} commits the transaction.
 * Writes that come between the two keep the values that they replace. So the marked state can be published at any
 * moment: undo those writes, commit, and make them again.
 */
final class Draft implements Source.Reading {
    /** More Java heap than this is not spent on deferring a commit. */
    private static final long MOST_UNDO_BYTES = 8 << 20;

    private static final int UNDO_OVERHEAD_BYTES = 64;

    final CommitMetadata progress;

    private final ReentrantLock lock = new ReentrantLock();
    private final Site site;
    private final Client client;
    private final ByteMap map;
    private final ProgressMap saved;
    private final Pins pins;
    private Runnable beforePublishing = () -> {};

    /** A transaction if anything is unpublished, and otherwise a snapshot or nothing. */
    private @Nullable ReadView view;

    private CommitMetadata published;

    /** The progress at the last commit, if that is deferred. */
    private volatile @Nullable CommitMetadata deferred;

    /** The keys written since the deferred commit, each with the value that it had, oldest first. */
    private List<KeyValue<byte[], byte @Nullable []>> undo = new ArrayList<>();

    private long undoBytes;
    private boolean keepsUndo;
    private boolean changed;
    private long writtenBytes;
    private @Nullable Throwable failure;
    private boolean shut;

    Draft(Site site, Store store, ByteMap map, ProgressMap saved, CommitMetadata progress) {
        this.site = site;
        this.client = store.client();
        this.map = map;
        this.saved = saved;
        this.pins = new Pins(map);
        this.progress = progress;
        this.published = progress.copy();
    }

    /** Takes the lock. */
    @Override
    @SuppressWarnings("LockNotBeforeTry") // The caller unlocks, by closing.
    public Draft open() {
        lock.lock();
        if (shut || failure != null) {
            lock.unlock();
            throw shut ? Backing.closed(site.storeName) : explain(Objects.requireNonNull(failure));
        }
        return this;
    }

    @Override
    public void close() {
        lock.unlock();
    }

    @Override
    public ByteMap map() {
        return map;
    }

    @Override
    public ReadView view() {
        if (view == null) {
            view = client.snapshot();
        }
        return view;
    }

    @Override
    public long streamTime() {
        return progress.streamTime;
    }

    @Override
    public Position position() {
        return progress.position.copy();
    }

    @Override
    public Kept keep() {
        return new Pinned(pins.take());
    }

    /** Runs some work under the lock, unless another thread has that or the draft is out of use. */
    void ifFree(Runnable work) {
        if (lock.tryLock()) {
            try {
                if (!shut && failure == null) {
                    work.run();
                }
            } finally {
                lock.unlock();
            }
        }
    }

    /** A null value removes the key. If this or another change throws, pass the cause to {@link #fail}. */
    void put(byte[] key, byte @Nullable [] value) {
        if (undoBytes > MOST_UNDO_BYTES) {
            publish();
        }
        Transaction tx = change();
        if (keepsUndo) {
            byte[] old = map.get(tx, key);
            undo.add(KeyValue.pair(key.clone(), old));
            undoBytes += UNDO_OVERHEAD_BYTES + key.length + (old == null ? 0L : old.length);
        }
        writtenBytes += map.put(tx, key, value);
    }

    void putAll(List<KeyValue<byte[], byte @Nullable []>> changes) {
        if (keepsUndo) {
            changes.forEach(change -> put(change.key, change.value));
        } else {
            writtenBytes += map.putAll(change(), changes);
        }
    }

    void removeBelow(byte[] stem) {
        if (keepsUndo) {
            publish();
        }
        map.removeBelow(change(), stem);
    }

    void clear() {
        publish();
        map.clear(change());
        progress.forgetEntries();
    }

    /** For changes that are followed by a commit before the lock is released. */
    void skipUndoUntilCommit() {
        keepsUndo = false;
    }

    /** The length of the keys and values that were written since the last commit. */
    long writtenBytes() {
        return writtenBytes;
    }

    boolean hasChanges() {
        return changed || pins.hasUnusedCopies();
    }

    /** Takes the lock itself. */
    boolean isClean() {
        lock.lock();
        try {
            return !changed && failure == null;
        } finally {
            lock.unlock();
        }
    }

    /** Any thread may ask. */
    boolean isDeferred() {
        return deferred != null;
    }

    CommitMetadata published() {
        return published;
    }

    void beforePublishing(Runnable action) {
        beforePublishing = action;
    }

    /** Marks the entries and the progress as committed. */
    void commit() {
        forgetUndo();
        keepsUndo = true;
        changed = false;
        writtenBytes = 0;
        deferred = progress.copy();
    }

    /** Makes the deferred commit, if there is one, the engine's current version. Later changes stay in the draft. */
    void publish() {
        try {
            List<KeyValue<byte[], byte @Nullable []>> redo = publishAndUndo();
            for (int i = redo.size() - 1; i >= 0; i--) {
                map.put(transaction(), redo.get(i).key, redo.get(i).value);
            }
        } catch (RuntimeException | Error e) {
            // The transaction may be half undone, and the caller may be a query that nobody heeds.
            throw fail(e);
        }
    }

    /** Gives up all that is unpublished. It cannot be committed in part, so every later use throws the same. */
    RuntimeException fail(Throwable cause) {
        failure = cause;
        deferred = null;
        forgetUndo();
        endView();
        return explain(cause);
    }

    /** Publishes the last commit, discards later changes, and refuses further use. It takes the lock itself. */
    void shut() {
        lock.lock();
        try (client) {
            shut = true;
            publishAndUndo();
        } finally {
            deferred = null;
            lock.unlock();
        }
    }

    /** Returns the writes that it has undone, newest first. */
    private List<KeyValue<byte[], byte @Nullable []>> publishAndUndo() {
        CommitMetadata committed = deferred;
        if (committed == null) {
            return List.of();
        }
        Transaction tx = transaction();
        List<KeyValue<byte[], byte @Nullable []>> redo = new ArrayList<>(undo.size());
        for (int i = undo.size() - 1; i >= 0; i--) {
            byte[] key = undo.get(i).key;
            redo.add(KeyValue.pair(key, map.get(tx, key)));
            map.put(tx, key, undo.get(i).value);
        }
        forgetUndo();
        pins.dropUnusedCopies(tx);
        saved.write(tx, committed);
        beforePublishing.run();
        view = null;
        tx.commit();
        published = committed;
        deferred = null;
        return redo;
    }

    private void forgetUndo() {
        undo = new ArrayList<>();
        undoBytes = 0;
        keepsUndo = false;
    }

    private Transaction change() {
        changed = true;
        Transaction tx = transaction();
        pins.beforeWrite(tx);
        return tx;
    }

    private Transaction transaction() {
        if (view instanceof Transaction open) {
            return open;
        }
        endView();
        Transaction tx = client.begin();
        view = tx;
        return tx;
    }

    private void endView() {
        if (view != null) {
            view.close();
            view = null;
        }
    }

    private RuntimeException explain(Throwable cause) {
        String message = cause instanceof StoreException ? cause.getMessage() : cause.toString();
        return KafkaInternals.pastHandler(site.context, new ProcessorStateException(message, cause));
    }

    /** The draft as it was when an iterator began. */
    private final class Pinned implements Contents, Kept {
        private final Pins.Pin pin;
        private boolean released;

        Pinned(Pins.Pin pin) {
            this.pin = pin;
        }

        @Override
        public Contents open() {
            Draft.this.open();
            if (released) {
                close();
                throw Backing.closed(site.storeName);
            }
            return this;
        }

        @Override
        public ByteMap map() {
            return pin.map();
        }

        @Override
        public ReadView view() {
            return Draft.this.view();
        }

        @Override
        public void release() {
            lock.lock();
            try {
                released = true;
                pins.release(pin);
            } finally {
                lock.unlock();
            }
        }

        @Override
        public void close() {
            lock.unlock();
        }
    }
}
