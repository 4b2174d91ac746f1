package dev.ebbstore.internal.diagnostics;

import dev.ebbstore.MemoryStats;
import dev.ebbstore.ViewTracking;
import dev.ebbstore.internal.api.Hidden;
import dev.ebbstore.internal.sync.Gate;
import dev.ebbstore.internal.sync.Headroom;
import dev.ebbstore.internal.version.LeakDetector;
import dev.ebbstore.internal.version.Lifetime;
import dev.ebbstore.internal.version.ProcessTable;
import dev.ebbstore.internal.view.ClientViews;
import dev.ebbstore.internal.view.Lease;
import dev.ebbstore.internal.view.View;
import dev.ebbstore.internal.view.ViewProcess;
import java.lang.invoke.VarHandle;
import java.lang.ref.PhantomReference;
import java.lang.ref.Reference;
import java.lang.ref.ReferenceQueue;
import java.util.Collection;
import java.util.Locale;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Reports and closes the views and clients that users have dropped. Thread-safe, and starts no thread: writers, those
 * who wait for them, and monitors {@link #poll}. A reader never does, since the queue and the logger take locks.
 */
public final class Leaks implements LeakDetector {
    // ViewProcess.leakWatch holds the phantom reference to the process's latest view only, so closing a view costs
    // nothing here. The next view replaces the reference. If the old one was queued first, its ticket no longer matches
    // the gate, and it closes nothing.

    private static final String LOGGER = "dev.ebbstore";
    private static final int MOST_NAMED = 20;

    private final boolean recordsStacks;

    private final boolean watches;
    private final Lifetime lifetime;
    private final ProcessTable<ViewProcess> processes;
    private final OpenViews openViews;
    private final ReferenceQueue<Object> dropped = new ReferenceQueue<>();

    /** What was closed and is not yet reported. Only the first few are named, so that this stays small. */
    private final Queue<String> unreported = new ConcurrentLinkedQueue<>();

    private final AtomicInteger unreportedCount = new AtomicInteger();

    public Leaks(ViewTracking tracking, Lifetime lifetime, ProcessTable<ViewProcess> processes, OpenViews openViews) {
        this.watches = tracking != ViewTracking.OFF;
        this.recordsStacks = tracking == ViewTracking.STACKS;
        this.lifetime = lifetime;
        this.processes = processes;
        this.openViews = openViews;
    }

    /** Returns the view, which is closed if this throws. */
    public View watch(View view) {
        try {
            if (watches) {
                view.process.leakWatch = new ViewWatch(view);
            }
            return view;
        } catch (Throwable failure) {
            view.close();
            throw failure;
        }
    }

    /** Returns the client. */
    public ClientViews watch(ClientViews client) {
        if (watches) {
            client.process.leakWatch = new ClientWatch(client);
        }
        return client;
    }

    /** A few volatile reads, unless the garbage collector has found something. */
    @Override
    public void poll() {
        Headroom.require();
        report();
        for (Reference<?> watch = dropped.poll(); watch != null; watch = dropped.poll()) {
            ((Watch) watch).closeOnce();
            report();
        }
        DroppedStores.poll();
    }

    /** Warns of the views that keep the memory of a store that has just closed. */
    public void reportOpenViews() {
        poll();
        Collection<MemoryStats.View> views = openViews.describeAll().values();
        if (!views.isEmpty()) {
            warn("Store \"" + lifetime.name + "\" was closed with " + views.size()
                    + (views.size() == 1 ? " view" : " views") + " open, and keeps its memory until the last closes:"
                    + views.stream()
                            .limit(MOST_NAMED)
                            .map(view -> "\n  " + describe(view))
                            .collect(Collectors.joining())
                    + (views.size() > MOST_NAMED ? "\n  and " + (views.size() - MOST_NAMED) + " newer ones" : ""));
        }
    }

    /** Closes every view that is still open, for a closed store that nothing can reach any more. */
    public void closeAll() {
        for (ViewProcess process : processes.inUse()) {
            long ticket = process.ticket();
            if (Gate.isOpen(ticket)) {
                process.close(ticket);
            }
        }
    }

    @Override
    public boolean closeDropped() {
        boolean any = false;
        for (ViewProcess process : processes.inUse()) {
            any |= process.leakWatch instanceof Watch watch && watch.refersTo(null) && watch.closeOnce();
        }
        return any;
    }

    static void warn(String message) {
        System.getLogger(LOGGER).log(System.Logger.Level.WARNING, message);
    }

    private void noteDropped(String what) {
        if (unreportedCount.incrementAndGet() <= MOST_NAMED) {
            unreported.add(what);
        }
    }

    private void report() {
        if (unreportedCount.get() == 0 && unreported.isEmpty()) {
            return;
        }
        String start = "Store \"" + lifetime.name + "\" has closed what was dropped without being closed: ";
        int unnamed = unreportedCount.getAndSet(0) - MOST_NAMED;
        for (String what = unreported.poll(); what != null; what = unreported.poll()) {
            warn(start
                    + what
                    + (recordsStacks ? "" : ". Set viewTracking(ViewTracking.STACKS) to see where it was opened."));
        }
        if (unnamed > 0) {
            warn(start + unnamed + " more views and clients.");
        }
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

    private abstract class Watch extends PhantomReference<Object> {
        private static final VarHandle CLAIMED = Hidden.field(Watch.class, "claimed", boolean.class);

        final ViewProcess process;

        @SuppressWarnings("UnusedVariable") // Used through its handle.
        private boolean claimed;

        Watch(Object watched, ViewProcess process) {
            super(watched, dropped);
            this.process = process;
        }

        /** Call once the view or client is unreachable. Returns whether this call closed it. */
        final boolean closeOnce() {
            return CLAIMED.compareAndSet(this, false, true) && closeIfOpen();
        }

        abstract boolean closeIfOpen();
    }

    private final class ViewWatch extends Watch {
        private final long ticket;

        ViewWatch(View view) {
            super(view, view.process);
            this.ticket = view.ticket();
        }

        @Override
        boolean closeIfOpen() {
            OpenViews.Reading view = OpenViews.read(process, ticket);
            if (view != null) {
                process.close(ticket);
                noteDropped(describe(openViews.describe(view)));
            }
            return view != null;
        }
    }

    /** A client's views refer to it, so it is found only once they are dropped too. */
    private final class ClientWatch extends Watch {
        private final Lease lease;
        private final String thread = OpenViews.nameOf(Thread.currentThread());
        private final @Nullable Throwable origin = recordsStacks ? new Throwable() : null;

        ClientWatch(ClientViews client) {
            super(client, client.process);
            this.lease = client.lease;
        }

        @Override
        boolean closeIfOpen() {
            if (lease.isClosed()) {
                return false;
            }
            // Read the ticket first: once the lease closes, the process may serve another client.
            long ticket = process.ticket();
            OpenViews.Reading view = OpenViews.read(process, ticket);
            lease.close();
            String what = "a client, opened by thread \"" + thread + "\"" + indented(OpenViews.stackOf(origin));
            if (view != null) {
                process.close(ticket);
                what += (recordsStacks ? "\n  " : ", ") + "with " + describe(openViews.describe(view));
            }
            noteDropped(what);
            return true;
        }
    }
}
