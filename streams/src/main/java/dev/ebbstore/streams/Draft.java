package dev.ebbstore.streams;

import dev.ebbstore.Client;
import dev.ebbstore.ReadView;
import dev.ebbstore.Store;
import dev.ebbstore.StoreException;
import dev.ebbstore.Transaction;
import java.util.Objects;
import java.util.concurrent.locks.ReentrantLock;
import org.apache.kafka.streams.errors.ProcessorStateException;
import org.apache.kafka.streams.query.Position;
import org.jspecify.annotations.Nullable;

/**
 * The state with its uncommitted changes. It is one transaction of the engine, from the first write after a commit of
 * Kafka Streams to the next commit. A transaction serves one call at a time, so each use holds a lock. Every method but
 * {@link #open} and {@link #shut} is for the holder of that.
 */
final class Draft implements Source.Reading {
    final CommitMetadata progress;

    private final ReentrantLock lock = new ReentrantLock();
    private final String name;
    private final Client client;
    private final ByteMap map;
    private final Pins pins;

    /** A transaction if anything has changed, and otherwise a snapshot or nothing. */
    private @Nullable ReadView view;

    private @Nullable StoreException failure;
    private boolean shut;

    Draft(Store store, ByteMap map, CommitMetadata progress) {
        this.name = store.name();
        this.client = store.client();
        this.map = map;
        this.pins = new Pins(map);
        this.progress = progress;
    }

    @Override
    @SuppressWarnings("LockNotBeforeTry") // The caller unlocks, by closing.
    public Draft open() {
        lock.lock();
        if (shut || failure != null) {
            lock.unlock();
            throw shut ? Backing.closed(name) : explain(Objects.requireNonNull(failure));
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

    /** Gives the transaction for a change to the entries. If that change throws, pass the cause to {@link #fail}. */
    Transaction change() {
        Transaction tx = transaction();
        pins.beforeWrite(tx);
        return tx;
    }

    boolean hasChanges() {
        return view instanceof Transaction || pins.hasUnusedCopies();
    }

    /** Publishes the changes together with the progress, and waits until both are on disk. */
    void commit(ProgressMap saved, String layout) {
        Transaction tx = transaction();
        pins.dropUnusedCopies(tx);
        saved.write(tx, layout, progress);
        view = null;
        tx.commit();
    }

    /** Gives up the uncommitted changes. They cannot be committed in part, so every later use throws the same. */
    ProcessorStateException fail(StoreException cause) {
        failure = cause;
        endView();
        return explain(cause);
    }

    /** Discards the uncommitted changes, and refuses further use. */
    void shut() {
        lock.lock();
        try {
            shut = true;
            client.close();
        } finally {
            lock.unlock();
        }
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

    private static ProcessorStateException explain(StoreException cause) {
        return new ProcessorStateException(cause.getMessage(), cause);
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
                throw Backing.closed(name);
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
