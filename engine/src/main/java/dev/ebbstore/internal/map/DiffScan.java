package dev.ebbstore.internal.map;

import dev.ebbstore.Diff;
import dev.ebbstore.internal.access.Access;
import dev.ebbstore.internal.catalog.MapHandle;
import dev.ebbstore.internal.view.View;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.delta.TreeDiff;
import dev.ebbstore.tree.node.Cell;
import dev.ebbstore.tree.read.StoredValue;

/** The base of both public diffs. Each step holds both snapshots, by the tickets that they had when the diff began. */
public final class DiffScan {
    public final TreeDiff walk;
    private final MapHandle map;
    private final Side before;
    private final Side after;
    private boolean atEntry;

    private record Side(View view, long ticket) {
        Access enter() {
            return view.enter(ticket);
        }

        void requireOpen() {
            view.requireOpen(ticket);
        }
    }

    public DiffScan(MapHandle map, View from, View to) {
        this.map = map;
        this.before = new Side(from, from.ticket());
        this.after = new Side(to, to.ticket());
        try (Access first = from.enter(map);
                Access second = to.enter(map)) {
            this.walk = new TreeDiff(map.tree, first.root(map), second.root(map));
        }
    }

    // The lock is against misuse: two threads in the walk could follow a reference to freed memory.
    public synchronized boolean next() {
        try (Access first = before.enter();
                Access second = after.enter()) {
            atEntry = walk.next();
            return atEntry;
        }
    }

    /** The walk, which must be at a difference. */
    public TreeDiff entry() {
        before.requireOpen();
        after.requireOpen();
        if (!atEntry) {
            throw new IllegalStateException("The diff is at no entry. Call next(), and read only if it was true.");
        }
        return walk;
    }

    public Diff.Kind kind() {
        if (!entry().inBefore()) {
            return Diff.Kind.ADDED;
        }
        return walk.inAfter() ? Diff.Kind.CHANGED : Diff.Kind.REMOVED;
    }

    /** One of the entry's values with all its bytes. A large one is fetched only now. */
    public synchronized Cell load(Cell value, Cell into) {
        try (Access first = before.enter();
                Access second = after.enter()) {
            return map.type.values() == Tree.Values.BYTES ? StoredValue.load(map.tree, value, into) : into.set(value);
        }
    }
}
