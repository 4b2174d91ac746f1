package dev.ebbstore;

import dev.ebbstore.internal.map.Updates;
import dev.ebbstore.internal.view.ClientViews;
import dev.ebbstore.internal.view.Views;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The way to use a store without allocating. A client counts towards the store's {@code maxOpenViews}, and has one view
 * open at a time. It returns the same two view objects again and again, so drop your reference to a view when you close
 * it. It may move between threads; a second view while one is open is refused.
 *
 * <pre>{@code
 * try (Client client = store.client()) {
 *     for (long i = 0; i < 1000; i++) {
 *         try (Transaction tx = client.begin()) {
 *             squares.put(tx, i, i * i);
 *             tx.commit();
 *         }
 *     }
 * }
 * }</pre>
 */
public final class Client implements AutoCloseable {
    private final Views store;
    private final ClientViews views;
    private final Snapshot snapshot;
    private final Transaction tx;

    Client(Views store, ClientViews views) {
        this.store = store;
        this.views = views;
        this.snapshot = new Snapshot(views.snapshot);
        this.tx = new Transaction(views.transaction);
    }

    /**
     * Opens a view of the current version. Wait-free and O(1).
     *
     * @return this client's snapshot
     * @throws IllegalStateException if this client has a view open, or it or the store is closed
     */
    public Snapshot snapshot() {
        views.openSnapshot();
        return snapshot;
    }

    /**
     * Begins a transaction, as {@link Store#begin} does.
     *
     * @return this client's transaction
     * @throws IllegalStateException if this client has a view open or is closed, or as {@link Store#begin} does
     * @throws StoreException if the thread is interrupted while it waits, or the disk of a durable store has failed
     */
    public Transaction begin() {
        views.begin();
        return tx;
    }

    /**
     * Runs a body in this client's snapshot, as {@link Store#read} does.
     *
     * @param <T> the type of the result
     * @param body reads the maps
     * @return what the body returned, which may be null
     * @throws IllegalStateException if this client has a view open
     */
    public <T extends @Nullable Object> T read(Function<Snapshot, T> body) {
        Objects.requireNonNull(body, "body");
        try (Snapshot now = snapshot()) {
            return body.apply(now);
        }
    }

    /**
     * Runs a body in this client's transaction and commits, as {@link Store#update} does. Unlike {@link #begin}, it may
     * allocate a few bytes.
     *
     * @param <T> the type of the result
     * @param body makes the changes
     * @return what the run of the body that committed returned, which may be null
     * @throws IllegalStateException if this client has a view open, or this thread is inside a write already
     */
    public <T extends @Nullable Object> T update(Function<Transaction, T> body) {
        Objects.requireNonNull(body, "body");
        return Updates.runThrough(store, views, opened -> body.apply(tx));
    }

    /** Closes the open view, if any, and ends the client. Closing twice is harmless. */
    @Override
    public void close() {
        views.close();
    }
}
