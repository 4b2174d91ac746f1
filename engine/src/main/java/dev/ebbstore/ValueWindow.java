package dev.ebbstore;

import dev.ebbstore.internal.access.Access;
import dev.ebbstore.internal.catalog.MapHandle;
import dev.ebbstore.internal.io.BigEndian;
import dev.ebbstore.internal.map.Queries;
import dev.ebbstore.internal.view.View;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.node.Cell;
import dev.ebbstore.tree.read.StoredValue;
import java.util.ConcurrentModificationException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A read-only, zero-copy view of one value in the store. Make one, and point it at value after value with
 * {@link OrderedMap#peek}. Numbers are big-endian. Each read takes O(1) plus the bytes read, and allocates nothing.
 *
 * <p>It never shows recycled memory. A read throws {@link IllegalStateException} once the view is closed or if the
 * window shows no value, {@link ConcurrentModificationException} once the transaction has changed anything, and
 * {@link IndexOutOfBoundsException} outside the value. Thread-safe, but its calls take turns: give each thread its own.
 */
public final class ValueWindow {
    // The lock keeps the ticket and the place together. Without it, a thread could enter one view and read in another.
    private final StoredValue place = new StoredValue();
    private final byte[] number = new byte[Long.BYTES];
    private @Nullable View view;
    private long ticket;
    private long stamp;

    /** Makes a window that shows no value. */
    public ValueWindow() {}

    /** {@return the number of bytes in the value} */
    public synchronized int length() {
        try (Access access = enter()) {
            return place.length();
        }
    }

    /** {@return the byte at an index} */
    public synchronized byte getByte(int index) {
        getBytes(index, number, 0, 1);
        return number[0];
    }

    /** {@return the four bytes from an index on} */
    public synchronized int getInt(int index) {
        getBytes(index, number, 0, Integer.BYTES);
        return (int) BigEndian.INT.get(number, 0);
    }

    /** {@return the eight bytes from an index on} */
    public synchronized long getLong(int index) {
        getBytes(index, number, 0, Long.BYTES);
        return (long) BigEndian.LONG.get(number, 0);
    }

    /**
     * Copies part of the value into an array.
     *
     * @param index where the part starts in the value
     * @param into the array
     * @param offset where the first byte goes
     * @param length how many to copy
     */
    public synchronized void getBytes(int index, byte[] into, int offset, int length) {
        try (Access access = enter()) {
            Objects.checkFromIndexSize(offset, length, into.length);
            Objects.checkFromIndexSize(index, length, place.length());
            place.read(access.catalog.heap, index, into, offset, length);
        }
    }

    /** Begins a peek, and returns the view's ticket. */
    synchronized long clearFor(MapHandle map, View next) {
        view = null;
        if (map.type.values() != Tree.Values.BYTES) {
            throw new IllegalStateException("The values of " + map + " are packed numbers, and not bytes. Use get.");
        }
        return next.ticket();
    }

    /** The caller read the ticket before it entered the view. If a client has renewed it since, it is void. */
    synchronized boolean point(View entered, long itsTicket, Access access, MapHandle map, Cell key) {
        view = null;
        if (!Queries.locate(map, access, key, place)) {
            return false;
        }
        view = entered;
        ticket = itsTicket;
        stamp = entered.process.stamp();
        return true;
    }

    private Access enter() {
        if (view == null) {
            throw new IllegalStateException("This ValueWindow shows no value. Read only after peek returned true.");
        }
        Access access = view.enter(ticket);
        if (stamp != view.process.stamp()) {
            access.close();
            throw new ConcurrentModificationException("The transaction has made a change since peek. Peek again.");
        }
        return access;
    }
}
