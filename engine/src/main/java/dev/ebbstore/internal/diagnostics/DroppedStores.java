package dev.ebbstore.internal.diagnostics;

import java.lang.ref.PhantomReference;
import java.lang.ref.Reference;
import java.lang.ref.ReferenceQueue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Reports and closes the stores that users have dropped. No thread waits for that, so it happens when any other store
 * is opened, written or monitored. Thread-safe.
 */
public final class DroppedStores {
    private static final ReferenceQueue<Object> DROPPED = new ReferenceQueue<>();
    private static final Set<StoreWatch> OPEN = ConcurrentHashMap.newKeySet();

    private static final long CLOSE_WAIT_MILLIS = 2000;

    private DroppedStores() {}

    /**
     * Closes a store once nothing can reach the object by which users know it.
     *
     * @param closing must not refer to {@code store}, or it would never be unreachable
     * @return an action that cancels this, to be run when the store is closed properly
     */
    public static Runnable watch(Object store, String name, Runnable closing) {
        StoreWatch watch = new StoreWatch(store, name, closing);
        OPEN.add(watch);
        return () -> OPEN.remove(watch);
    }

    /** One volatile read, unless the garbage collector has found a store. */
    public static void poll() {
        closeFound(false);
    }

    /** As {@link #poll}, and waits briefly for each to close: a new store may need its name, memory or folder. */
    public static void pollAndWait() {
        closeFound(true);
    }

    private static void closeFound(boolean waits) {
        for (Reference<?> found = DROPPED.poll(); found != null; found = DROPPED.poll()) {
            if (found instanceof StoreWatch watch && OPEN.remove(watch)) {
                Leaks.warn("Store \"" + watch.name
                        + "\" was dropped without being closed. It is closed now, and its memory is freed.");
                // Closing waits for the store's own threads, and the caller may be one of them.
                Thread closer = new Thread(watch::close, "ebbstore-closer " + watch.name);
                closer.setDaemon(true);
                closer.start();
                if (waits) {
                    awaitBriefly(closer);
                }
            }
        }
    }

    private static void awaitBriefly(Thread closer) {
        try {
            closer.join(CLOSE_WAIT_MILLIS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private static final class StoreWatch extends PhantomReference<Object> {
        private final String name;
        private final Runnable closing;

        StoreWatch(Object store, String name, Runnable closing) {
            super(store, DROPPED);
            this.name = name;
            this.closing = closing;
        }

        void close() {
            try {
                closing.run();
            } catch (RuntimeException failure) {
                Leaks.warn("Closing the dropped store \"" + name + "\" failed. " + failure.getMessage());
            }
        }
    }
}
