package dev.ebbstore;

import dev.ebbstore.internal.access.Access;
import dev.ebbstore.internal.api.Names;
import dev.ebbstore.internal.map.WholeMap;
import dev.ebbstore.internal.view.View;

/**
 * Changes to any of a store's maps that become visible all at once, or not at all. It reads its own writes. It may move
 * between threads, but serves one call at a time, and refuses a second with {@link IllegalStateException}.
 *
 * <pre>{@code
 * try (Transaction tx = store.begin()) {
 *     balances.merge(tx, payer, -amount, Long::sum);
 *     balances.merge(tx, payee, amount, Long::sum);
 *     tx.commit(); // Without this, closing rolls back.
 * }
 * }</pre>
 *
 * <p>An argument that is refused, by a codec too, changes nothing, and nor does a {@code merge} whose function throws.
 * If a change fails once begun, for lack of memory or
 * in a callback, the transaction can only be closed or rolled back to a {@link Savepoint}.
 *
 * <p>Each method of this class throws {@link IllegalStateException} if the transaction is closed or a change has
 * failed, and {@link StoreFullException} if it finds no room.
 */
public final class Transaction extends ReadView {

    Transaction(View state) {
        super(state);
    }

    /**
     * Publishes the changes as the next version, and closes the transaction, even if it throws. If nothing changed,
     * there is no new version. O(open views), plus what it frees. In a durable store it then waits for the disk, unless
     * there is a {@link Store.Builder#syncInterval}.
     *
     * @throws WriteConflictException if it lost to another transaction: see {@link WriterMode}
     * @throws StoreFullException if there is no room for the new version
     * @throws StoreException if the thread is interrupted while it waits to publish, or the disk of a durable store has
     *     failed. If the disk fails during this commit, the changes stay visible, and may or may not be on disk.
     */
    public void commit() {
        state.commit();
    }

    /**
     * Marks the present state, to roll back to. O(1).
     *
     * @return the mark
     */
    public Savepoint savepoint() {
        try (Access access = state.enter()) {
            return new Savepoint(state, access.changes().mark());
        }
    }

    /**
     * Removes a map and its entries. Its handles then work only with snapshots from before. O(1), plus what is freed.
     *
     * @param name the map's name
     * @return whether there was such a map
     * @throws IllegalArgumentException if the name is empty or has more than 1,000 characters
     */
    public boolean dropMap(String name) {
        Names.check("A map", name);
        try (Access access = state.enter()) {
            return WholeMap.drop(access, name);
        }
    }

    /**
     * Gives a map another name. Its handles go on working, in snapshots from before too, and keep the old name as their
     * {@code name()}. Asking the store for the old name makes a new, empty map. O(log maps).
     *
     * @param name the map's name
     * @param newName one that no other map has
     * @throws IllegalArgumentException if there is no such map, or the new name is taken
     */
    public void renameMap(String name, String newName) {
        Names.check("A map", name);
        Names.check("A map", newName);
        try (Access access = state.enter()) {
            WholeMap.rename(access, name, newName);
        }
    }
}
