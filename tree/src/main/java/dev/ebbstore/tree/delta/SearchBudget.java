package dev.ebbstore.tree.delta;

/**
 * Rations the searches for a node among all trees of one type, so that on average they cost a fraction of the work
 * that deltas do anyway, however many trees there are. It lasts from one delta to the next. Only a search that fails is
 * charged.
 */
public final class SearchBudget {
    /** A lookup in one tree is earned by this many leaves or entries. */
    private static final int LOOKUP_COST = 4;

    /** What each delta gets for nothing. Among a few dozen trees, that finds all sharing. */
    private static final int FREE_LOOKUPS = 512;

    /** Searches that only new trees may use, since most sharing begins with a copy or a split. */
    private static final int MOST_SAVED_SEARCHES = 4;

    private long credit;
    private long freeLookups;
    private int savedSearches = MOST_SAVED_SEARCHES;

    /** A budget with all its saved searches. */
    public SearchBudget() {}

    void beginDelta() {
        freeLookups = FREE_LOOKUPS;
    }

    /** Counts work, and says whether so many trees may be searched now. An urgent search may spare many entries. */
    boolean allows(int work, long trees, boolean isUrgent, boolean isForNewTree) {
        credit += work;
        if (credit >= LOOKUP_COST * trees && savedSearches < MOST_SAVED_SEARCHES) {
            credit -= LOOKUP_COST * trees / MOST_SAVED_SEARCHES;
            savedSearches++;
        }
        return credit >= LOOKUP_COST * trees
                || (isUrgent && (freeLookups >= trees || (isForNewTree && savedSearches > 0)));
    }

    void succeeded() {
        savedSearches = MOST_SAVED_SEARCHES;
    }

    void failed(long trees) {
        if (credit >= LOOKUP_COST * trees) {
            credit = 0;
        } else if (freeLookups >= trees) {
            freeLookups -= trees;
        } else {
            savedSearches--;
        }
    }
}
