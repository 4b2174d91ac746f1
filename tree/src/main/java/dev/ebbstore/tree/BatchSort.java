package dev.ebbstore.tree;

import java.util.Arrays;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinTask;
import org.jspecify.annotations.Nullable;

/**
 * A stable merge sort of a batch's keys. The JDK's parallel sorts take no pool, and sort no primitive pairs. Each
 * key travels as one word beside its index, so that most comparisons stay within two sequential arrays.
 */
final class BatchSort {
    private static final int INSERTION_SORT_ENTRIES = 16;

    private final Cells keys;
    private final boolean byteKeys;
    private final long[][] words;
    private final int[][] indexes;

    BatchSort(Tree tree, Cells keys, @Nullable ForkJoinPool pool) {
        this.keys = keys;
        this.byteKeys = tree.keys == ByteKeys.COLUMN;
        this.words = new long[2][keys.count];
        this.indexes = new int[2][keys.count];
        if (pool == null
                || keys.count < 2 * Parts.MIN_ENTRIES
                || !Pools.tryRun(pool, () -> sort(0, keys.count, 0, true))) {
            sort(0, keys.count, 0, false);
        }
    }

    /** Where the key at this place of the sorted order is in the batch. */
    int index(int place) {
        return indexes[0][place];
    }

    /** Whether the key at this place equals the one before it. */
    boolean repeats(int place) {
        return place > 0
                && place < keys.count
                && compare(words[0][place - 1], index(place - 1), words[0][place], index(place)) == 0;
    }

    /** Leaves {@code [from, to)} sorted in one of the two sets of arrays. */
    private void sort(int from, int to, int side, boolean parallel) {
        if (to - from <= INSERTION_SORT_ENTRIES) {
            insertionSort(from, to, words[side], indexes[side]);
            return;
        }
        int middle = (from + to) >>> 1;
        if (parallel && middle - from >= Parts.MIN_ENTRIES) {
            ForkJoinTask.invokeAll(
                    ForkJoinTask.adapt(() -> sort(from, middle, 1 - side, true)),
                    ForkJoinTask.adapt(() -> sort(middle, to, 1 - side, true)));
        } else {
            sort(from, middle, 1 - side, false);
            sort(middle, to, 1 - side, false);
        }
        merge(from, middle, to, side);
    }

    private void insertionSort(int from, int to, long[] word, int[] index) {
        for (int i = from; i < to; i++) {
            long next = byteKeys ? ByteKeys.sortWord(keys.bytes, keys.starts[i], keys.length(i)) : keys.words[i];
            int at = i;
            for (; at > from && compare(word[at - 1], index[at - 1], next, i) > 0; at--) {
                word[at] = word[at - 1];
                index[at] = index[at - 1];
            }
            word[at] = next;
            index[at] = i;
        }
    }

    private void merge(int from, int middle, int to, int side) {
        long[] word = words[1 - side];
        int[] index = indexes[1 - side];
        long[] mergedWord = words[side];
        int[] mergedIndex = indexes[side];
        int left = from;
        int right = middle;
        for (int at = from; at < to; at++) {
            boolean takeLeft =
                    right == to || (left < middle && compare(word[left], index[left], word[right], index[right]) <= 0);
            int taken = takeLeft ? left++ : right++;
            mergedWord[at] = word[taken];
            mergedIndex[at] = index[taken];
        }
    }

    private int compare(long wordA, int a, long wordB, int b) {
        if (wordA != wordB || !byteKeys) {
            return Long.compare(wordA, wordB);
        }
        int[] starts = keys.starts;
        return Arrays.compareUnsigned(keys.bytes, starts[a], starts[a + 1], keys.bytes, starts[b], starts[b + 1]);
    }
}
