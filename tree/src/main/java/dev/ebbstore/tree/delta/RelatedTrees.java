package dev.ebbstore.tree.delta;

import dev.ebbstore.alloc.Heap;
import dev.ebbstore.alloc.Ref;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.agrona.collections.Long2ObjectHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The other trees of one type with which a tree may share tuples, as after a copy, a split or a join. It only says
 * where to look, so a miss costs space and never an entry.
 */
public final class RelatedTrees {
    // The trees that this delta has described were walked, so their shared tuples are in a table. Those of the version
    // before were not, and finding a tuple among them takes a lookup in each. That is rationed by a SearchBudget,
    // since a count above one may also just mean that a later version has the tuple.

    /** At about 32 bytes each, the table takes a sixteenth of the Java heap at most. */
    private static final long MOST_NOTED = Math.min(Runtime.getRuntime().maxMemory() / 512, 1 << 26);

    private static final int MOST_FAVOURITES = 4;

    /** A tree of this delta, and what it was before. */
    private record Described(DeltaSource after, DeltaSource before) {}

    private final Heap heap;
    private final SearchBudget budget;
    private final int earlierCount;
    private final Supplier<List<DeltaSource>> listEarlier;
    private final List<Described> described = new ArrayList<>();

    /** The trees of the version before that shared something, or whose successors did. They cost no credit. */
    private final List<DeltaSource> favourites = new ArrayList<>();

    private @Nullable List<DeltaSource> earlier;
    private @Nullable Long2ObjectHashMap<Described> holders;
    private @Nullable Described describing;
    private boolean overflowed;
    private boolean isNewTree;

    /**
     * Starts with the trees of the version before.
     *
     * @param earlierCount at least how many of them there are, or zero if none is worth a search
     * @param listEarlier lists them, when that is first needed
     */
    public RelatedTrees(Heap heap, SearchBudget budget, int earlierCount, Supplier<List<DeltaSource>> listEarlier) {
        this.heap = heap;
        this.budget = budget;
        this.earlierCount = earlierCount;
        this.listEarlier = listEarlier;
        budget.beginDelta();
    }

    /** Announces the next tree, under the name by which later trees can share with it. Null if none will. */
    public void next(@Nullable DeltaSource tree, DeltaSource before, boolean isNew) {
        if (describing != null) {
            described.add(describing);
        }
        describing = tree == null ? null : new Described(tree, before);
        isNewTree = isNew;
    }

    /** The described tree that has this tuple. If there is none, the present tree becomes it. */
    @Nullable
    DeltaSource holderOf(long ref) {
        if ((describing == null && holders == null) || !heap.isShared(ref)) {
            return null;
        }
        if (holders == null) {
            holders = new Long2ObjectHashMap<>();
        }
        Described holder = holders.get(ref);
        if (holder != null) {
            favour(holder.before);
            return holder.after;
        }
        if (describing != null) {
            overflowed |= holders.size() >= MOST_NOTED;
            if (!overflowed) {
                holders.put(ref, describing);
            }
        }
        return null;
    }

    List<DeltaSource> favourites() {
        return favourites;
    }

    /** Counts work towards the next search, and says whether one may be made now. */
    boolean affordsSearch(int work, boolean urgent) {
        return searched() > 0 && budget.allows(work, searched(), urgent, isNewTree);
    }

    /** Returns whether a tree passed the test. */
    boolean search(Predicate<DeltaSource> test) {
        if (earlier == null) {
            earlier = earlierCount == 0 ? List.of() : listEarlier.get();
        }
        for (DeltaSource source : earlier) {
            if (test.test(source)) {
                favour(source);
                budget.succeeded();
                return true;
            }
        }
        if (overflowed && described.stream().map(Described::after).anyMatch(test)) {
            return true;
        }
        budget.failed(searched());
        return false;
    }

    private void favour(DeltaSource source) {
        if (source.root() != Ref.NULL && !favourites.contains(source)) {
            if (favourites.size() == MOST_FAVOURITES) {
                favourites.remove(0);
            }
            favourites.add(source);
        }
    }

    /** How many trees a search looks into. */
    private long searched() {
        return (long) earlierCount + (overflowed ? described.size() : 0);
    }
}
