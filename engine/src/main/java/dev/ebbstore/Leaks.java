package dev.ebbstore;

import java.lang.ref.PhantomReference;
import java.lang.ref.Reference;
import java.lang.ref.ReferenceQueue;
import java.util.Collection;
import java.util.Locale;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Reports and closes the views and clients that users have dropped. Thread-safe, and starts no thread. */
final class Leaks {
    // A slot keeps the watch on its latest view only. So closing a view costs nothing here: the next watch makes the
    // old one garbage, and one that is queued all the same has a ticket that admits to nothing.

    private static final String LOGGER = "dev.ebbstore";
    private static final int MOST_NAMED = 20;

    final boolean recordsStacks;
    private final Engine engine;
    private final boolean watches;
    private final ReferenceQueue<Object> dropped = new ReferenceQueue<>();

    Leaks(Engine engine, ViewTracking tracking) {
        this.engine = engine;
        this.watches = tracking != ViewTracking.OFF;
        this.recordsStacks = tracking == ViewTracking.STACKS;
    }

    Snapshot snapshot() {
        poll();
        return watch(engine.snapshot());
    }

    Transaction begin() {
        poll();
        return watch(engine.begin());
    }

    Client client() {
        poll();
        Slot slot = engine.slots.attach();
        Client client = new Client(slot);
        if (watches) {
            client.watch = new ClientWatch(client, slot);
            slot.watch = client.watch;
        }
        return client;
    }

    /** One volatile read, unless the garbage collector has found something. */
    void poll() {
        Headroom.require();
        for (Reference<?> watch = dropped.poll(); watch != null; watch = dropped.poll()) {
            ((Watch) watch).settle();
        }
    }

    /** For a store that has just closed. */
    void reportOpenViews() {
        poll();
        Collection<MemoryStats.View> views = OpenViews.of(engine).values();
        if (!views.isEmpty()) {
            warn("Store \"" + engine.name + "\" was closed with " + views.size()
                    + (views.size() == 1 ? " view" : " views") + " open, and keeps its memory until the last closes:"
                    + views.stream()
                            .limit(MOST_NAMED)
                            .map(view -> "\n  " + describe(view))
                            .collect(Collectors.joining())
                    + (views.size() > MOST_NAMED ? "\n  and " + (views.size() - MOST_NAMED) + " newer ones" : ""));
        }
    }

    private <V extends ReadView> V watch(V view) {
        if (watches) {
            view.slot.watch = new ViewWatch(view);
        }
        return view;
    }

    private void reportDropped(String what) {
        warn("Store \"" + engine.name + "\" has closed what was dropped without being closed: " + what
                + (recordsStacks ? "" : ". Set viewTracking(ViewTracking.STACKS) to see where it was opened."));
    }

    private static String describe(MemoryStats.View view) {
        return String.format(
                        Locale.ROOT,
                        "a %s of version %d, %,d commits behind, opened %,d ms ago by thread \"%s\"",
                        view.kind(),
                        view.version(),
                        view.commitsBehind(),
                        view.ageMillis(),
                        view.thread())
                + indented(view.stack());
    }

    private static String indented(String stack) {
        return stack.lines().map(frame -> "\n\tat " + frame).collect(Collectors.joining());
    }

    private static void warn(String message) {
        System.getLogger(LOGGER).log(System.Logger.Level.WARNING, message);
    }

    private abstract class Watch extends PhantomReference<Object> {
        final Slot slot;

        Watch(Object watched, Slot slot) {
            super(watched, dropped);
            this.slot = slot;
        }

        /** Runs at most once, when nothing can reach what was watched. */
        abstract void settle();
    }

    private final class ViewWatch extends Watch {
        private final long ticket;

        ViewWatch(ReadView view) {
            super(view, view.slot);
            this.ticket = view.ticket;
        }

        @Override
        void settle() {
            OpenViews.Reading view = OpenViews.read(slot, ticket);
            if (view != null) {
                slot.close(ticket);
                reportDropped(describe(view.describe(engine)));
            }
        }
    }

    /** Closing a client clears its watch. Its views refer to it, so it is found only once they are dropped too. */
    private final class ClientWatch extends Watch {
        private final Lease lease;
        private final String thread = OpenViews.nameOf(Thread.currentThread());
        private final @Nullable Throwable origin = recordsStacks ? new Throwable() : null;

        ClientWatch(Client client, Slot slot) {
            super(client, slot);
            this.lease = client.lease;
        }

        @Override
        void settle() {
            // Before the lease closes, since the slot may then go to another user.
            long ticket = slot.gate.ticket();
            OpenViews.Reading view = OpenViews.read(slot, ticket);
            lease.close();
            String what = "a client, opened by thread \"" + thread + "\"" + indented(OpenViews.stackOf(origin));
            if (view != null) {
                slot.close(ticket);
                what += (recordsStacks ? "\n  " : ", ") + "with " + describe(view.describe(engine));
            }
            reportDropped(what);
        }
    }
}
