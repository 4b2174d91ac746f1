package dev.ebbstore.internal.map;

import dev.ebbstore.internal.access.Access;
import dev.ebbstore.internal.catalog.MapHandle;
import dev.ebbstore.internal.codec.Bounds;
import dev.ebbstore.internal.view.View;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.node.Cell;

/** A {@link Scan} of a map of numbers. */
public final class LongScan extends Scan {
    /** The run: each key, and then its value. */
    private long[] pairs = new long[2 * SHORT_RUN];

    private long lo;
    private long hi;

    /** A seek must follow. */
    public LongScan(MapHandle map, View view, boolean ascending) {
        super(map, view, ascending);
    }

    public void seek(View view, long least, long greatest) {
        long ticket = view.ticket();
        try (Access access = enter(view, ticket)) {
            start(view, ticket, access, access.scratch().bounds.closed(least, greatest));
        }
    }

    public long key() {
        int at = index();
        return pairs[2 * at];
    }

    public long value() {
        int at = index();
        return pairs[2 * at + 1];
    }

    @Override
    void keep(Bounds range) {
        lo = range.low.word();
        hi = range.high.word();
    }

    @Override
    Bounds range(Bounds into) {
        into.closed(lo, hi);
        // An end that bounds nothing need not be searched for in each leaf.
        into.lowEnd = lo == Long.MIN_VALUE ? Bounds.End.NONE : Bounds.End.INCLUSIVE;
        into.highEnd = hi == Long.MAX_VALUE ? Bounds.End.NONE : Bounds.End.INCLUSIVE;
        return into;
    }

    @Override
    int takeRun(boolean isShort, int expected) {
        if (!isShort && pairs.length == 2 * SHORT_RUN) {
            pairs = new long[2 * Tree.MAX_LEAF_ENTRIES];
        }
        int most = isShort ? SHORT_RUN : Tree.MAX_LEAF_ENTRIES;
        int count = Math.min(position.remaining(), expected > 0 ? expected : most);
        position.take(map.tree, count, pairs);
        return count;
    }

    @Override
    Cell keyAt(int at, Cell into) {
        return into.setWord(pairs[2 * at]);
    }
}
