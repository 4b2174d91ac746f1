package dev.ebbstore;

import dev.ebbstore.tree.Cell;
import dev.ebbstore.tree.StoredValue;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.TreeDiff;

/** What both public diffs do. Each step holds both snapshots, by the tickets that they had when the diff began. */
final class DiffScan {
    final TreeDiff walk;
    private final MapHandle map;
    private final Side before;
    private final Side after;
    private boolean atEntry;

    private record Side(Snapshot view, long ticket) {
        Access enter() {
            return view.slot.enter(ticket, view);
        }

        void requireOpen() {
            view.requireOpen(ticket);
        }
    }

    DiffScan(MapHandle map, Snapshot from, Snapshot to) {
        this.map = map;
        this.before = new Side(from, from.ticket);
        this.after = new Side(to, to.ticket);
        try (Access first = map.enter(from);
                Access second = map.enter(to)) {
            this.walk = new TreeDiff(map.tree, first.root(map), second.root(map));
        }
    }

    // The lock is against misuse: two threads in the walk could make a wild reference.
    synchronized boolean next() {
        try (Access first = before.enter();
                Access second = after.enter()) {
            atEntry = walk.next();
            return atEntry;
        }
    }

    /** The walk, which stands at a difference. */
    TreeDiff entry() {
        before.requireOpen();
        after.requireOpen();
        if (!atEntry) {
            throw new IllegalStateException("The diff is at no entry. Call next(), and read only if it was true.");
        }
        return walk;
    }

    Diff.Kind kind() {
        if (!entry().inBefore()) {
            return Diff.Kind.ADDED;
        }
        return walk.inAfter() ? Diff.Kind.CHANGED : Diff.Kind.REMOVED;
    }

    /** One of the entry's values with all its bytes. A large one is fetched only now. */
    synchronized Cell load(Cell value, Cell into) {
        try (Access first = before.enter();
                Access second = after.enter()) {
            return map.type.values() == Tree.Values.BYTES ? StoredValue.load(map.tree, value, into) : into.set(value);
        }
    }
}
