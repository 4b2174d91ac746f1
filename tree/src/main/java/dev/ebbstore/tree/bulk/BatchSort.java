package dev.ebbstore.tree.bulk;

import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.node.ByteKeys;
import dev.ebbstore.tree.node.Cell;
import dev.ebbstore.tree.node.Cells;
import java.util.Arrays;
import java.util.concurrent.ForkJoinPool;
import org.jspecify.annotations.Nullable;

/**
 * A stable sort of a batch's keys: they are dealt into buckets by their top bits, and each bucket is merge sorted. The
 * JDK's parallel sorts take no pool, and sort no primitive pairs. Each key travels as one word beside its index, so that
 * most comparisons stay within two sequential arrays. Reusable.
 */
final class BatchSort implements AutoCloseable {
    private static final int INSERTION_SORT_ENTRIES = 8;

    /** With more buckets, the places where each is being filled would not all stay in the cache. */
    private static final int MOST_BUCKET_BITS = 12;

    /** The arrays of a larger batch are dropped after the sort. */
    private static final int KEPT_ENTRIES = 8192;

    private static final Cells NO_KEYS = new Cells();

    private Cells keys = NO_KEYS;
    private boolean byteKeys;

    /** How many bytes all keys begin with. A word is made of those that follow. */
    private int prefix;

    private long[][] words = new long[2][0];
    private int[][] indexes = new int[2][0];
    private int[] keptEnds = new int[2];

    /** Finds the order of some keys, which stay where they are. Close this when it is no longer needed. */
    BatchSort sort(Tree tree, Cells batch, @Nullable ForkJoinPool pool) {
        if (indexes[0].length < batch.count) {
            int capacity = Math.max(batch.count, Math.min(KEPT_ENTRIES, 2 * indexes[0].length));
            words = new long[2][capacity];
            keptEnds = new int[1 << bucketBits(capacity)];
            indexes = new int[2][capacity];
        }
        keys = batch;
        byteKeys = tree.keys == ByteKeys.COLUMN;
        prefix = byteKeys ? sharedPrefix(batch) : 0;
        if (pool == null || keys.count < 2 * ParallelBuild.MIN_ENTRIES) {
            sortRun(0, keys.count, 0);
        } else {
            sortInParallel(pool);
        }
        return this;
    }

    @Override
    public void close() {
        keys = NO_KEYS;
        if (indexes[0].length > KEPT_ENTRIES) {
            indexes = new int[2][0];
            words = new long[2][0];
        }
    }

    /** How many keys there are, with repeats. */
    int count() {
        return keys.count;
    }

    /** Reads the key at a position of the sorted order. */
    Cell key(int position, Cell into) {
        return byteKeys ? keys.get(index(position), into) : into.setWord(words[0][position]);
    }

    /** Where the key at this position of the sorted order is in the batch. */
    int index(int position) {
        return indexes[0][position];
    }

    /** Whether the key at this position equals the one before it. */
    boolean repeats(int position) {
        return position > 0
                && position < keys.count
                && words[0][position - 1] == words[0][position]
                && !isBelow(words[0][position - 1], index(position - 1), words[0][position], index(position));
    }

    /** The first position at or after this one whose key is not a repeat. */
    int skipRepeats(int position) {
        int next = position;
        while (repeats(next)) {
            next++;
        }
        return next;
    }

    private static int sharedPrefix(Cells keys) {
        int shared = keys.count == 0 ? 0 : keys.length(0);
        for (int i = 1; i < keys.count && shared > 0; i++) {
            int end = Math.min(keys.starts[i] + shared, keys.starts[i + 1]);
            int mismatch = Arrays.mismatch(keys.bytes, 0, shared, keys.bytes, keys.starts[i], end);
            shared = mismatch < 0 ? shared : mismatch;
        }
        return shared;
    }

    /** Sorts runs apart, and then merges them in pairs, round by round. */
    private void sortInParallel(ForkJoinPool pool) {
        int rounds = Integer.numberOfTrailingZeros(
                Integer.highestOneBit(Math.min(keys.count / ParallelBuild.MIN_ENTRIES, 2 * WorkSharing.threads(pool))));
        WorkSharing.run(pool, 1 << rounds, run -> sortRun(start(run, rounds), start(run + 1, rounds), rounds & 1));
        for (int round = rounds - 1; round >= 0; round--) {
            int depth = round;
            WorkSharing.run(
                    pool,
                    1 << depth,
                    run -> merge(start(run, depth), start(2 * run + 1, depth + 1), start(run + 1, depth), depth & 1));
        }
    }

    /** Where a run starts once the batch has been halved so many times. */
    private int start(int run, int depth) {
        return (int) (((long) keys.count * run) >>> depth);
    }

    /** Leaves the keys {@code [from, to)} of the batch sorted in one of the two sets of arrays. */
    private void sortRun(int from, int to, int side) {
        int bits = bucketBits(to - from);
        int[] ends = to - from == keys.count ? keptEnds : new int[1 << bits];
        deal(from, to, bits, ends);
        // No key leaves its bucket, so one insertion sort does for all the small ones between two large ones.
        int sorted = from;
        for (int bucket = 0, start = from; bucket < 1 << bits; start = ends[bucket++]) {
            if (ends[bucket] - start > INSERTION_SORT_ENTRIES) {
                insertionSort(sorted, start, words[side], indexes[side]);
                sort(start, ends[bucket], side);
                sorted = ends[bucket];
            }
        }
        insertionSort(sorted, to, words[side], indexes[side]);
    }

    private static int bucketBits(int count) {
        return Math.min(MOST_BUCKET_BITS, Integer.SIZE - Integer.numberOfLeadingZeros(count | 1));
    }

    /** Puts keys in the first set of arrays, bucket by bucket, and says where each bucket ends. */
    private void deal(int from, int to, int bits, int[] ends) {
        long[] given = words[1];
        long least = Long.MAX_VALUE;
        long greatest = Long.MIN_VALUE;
        for (int i = from; i < to; i++) {
            given[i] = byteKeys
                    ? ByteKeys.sortWord(keys.bytes, keys.starts[i] + prefix, keys.length(i) - prefix)
                    : keys.words[i];
            least = Math.min(least, given[i]);
            greatest = Math.max(greatest, given[i]);
        }
        int shift = Math.max(0, Long.SIZE - Long.numberOfLeadingZeros(greatest - least) - bits);
        Arrays.fill(ends, 0, 1 << bits, 0);
        for (int i = from; i < to; i++) {
            ends[(int) ((given[i] - least) >>> shift)]++;
        }
        for (int bucket = 0, start = from; bucket < 1 << bits; bucket++) {
            int size = ends[bucket];
            ends[bucket] = start;
            start += size;
        }
        for (int i = from; i < to; i++) {
            int position = ends[(int) ((given[i] - least) >>> shift)]++;
            words[0][position] = given[i];
            indexes[0][position] = i;
        }
    }

    /** Sorts {@code [from, to)} of the first set of arrays into one of the two. */
    private void sort(int from, int to, int side) {
        if (to - from <= INSERTION_SORT_ENTRIES) {
            insertionSort(from, to, words[side], indexes[side]);
            return;
        }
        int middle = (from + to) >>> 1;
        sort(from, middle, 1 - side);
        sort(middle, to, 1 - side);
        merge(from, middle, to, side);
    }

    private void insertionSort(int from, int to, long[] word, int[] index) {
        for (int i = from; i < to; i++) {
            long next = words[0][i];
            int nextIndex = indexes[0][i];
            int at = i;
            for (; at > from && isBelow(next, nextIndex, word[at - 1], index[at - 1]); at--) {
                word[at] = word[at - 1];
                index[at] = index[at - 1];
            }
            word[at] = next;
            index[at] = nextIndex;
        }
    }

    private void merge(int from, int middle, int to, int side) {
        long[] word = words[1 - side];
        int[] index = indexes[1 - side];
        long[] mergedWord = words[side];
        int[] mergedIndex = indexes[side];
        int left = from;
        int right = middle;
        int at = from;
        boolean interleaved = isBelow(word[middle], index[middle], word[middle - 1], index[middle - 1]);
        for (; interleaved && left < middle && right < to; at++) {
            // As arithmetic, since a branch on which run goes on is mispredicted half of the time.
            long a = word[right];
            long b = word[left];
            int fromRight = (int) (((a - b) ^ ((a ^ b) & ((a - b) ^ a))) >>> (Long.SIZE - 1));
            if (byteKeys && a == b) {
                fromRight = isBelow(a, index[right], b, index[left]) ? 1 : 0;
            }
            int taken = left + ((right - left) & -fromRight);
            mergedWord[at] = word[taken];
            mergedIndex[at] = index[taken];
            right += fromRight;
            left += 1 - fromRight;
        }
        System.arraycopy(word, left, mergedWord, at, middle - left);
        System.arraycopy(index, left, mergedIndex, at, middle - left);
        System.arraycopy(word, right, mergedWord, right, to - right);
        System.arraycopy(index, right, mergedIndex, right, to - right);
    }

    private boolean isBelow(long wordA, int a, long wordB, int b) {
        if (wordA != wordB || !byteKeys) {
            return wordA < wordB;
        }
        int[] starts = keys.starts;
        return Arrays.compareUnsigned(keys.bytes, starts[a], starts[a + 1], keys.bytes, starts[b], starts[b + 1]) < 0;
    }
}
