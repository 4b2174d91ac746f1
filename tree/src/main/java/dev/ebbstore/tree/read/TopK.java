package dev.ebbstore.tree.read;

import dev.ebbstore.alloc.Ref;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.node.Branch;
import dev.ebbstore.tree.node.Cell;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;

/**
 * Finds the keys whose values, summed over several trees, are greatest. The trees have numbers as keys, no negative
 * value, and the maximum as their monoid. A sum stops at {@link Long#MAX_VALUE}, and of equal sums the lower key
 * wins. For one search on one thread.
 */
public final class TopK {
    // Best first over ranges of keys. No key of a range scores more than the sum of the trees' maxima there, and none
    // is below its start. So once the best range left could not displace the k-th result, no other can.

    private static final long NOTHING = -1;

    private static final Comparator<Scored> BEST_FIRST =
            (a, b) -> a.score != b.score ? Long.compare(b.score, a.score) : Long.compare(a.key, b.key);

    /** A key and the sum of its values. */
    public record Scored(long key, long score) {}

    /** The keys from {@code best.key} to {@code last}, and for each tree a node with all that it has of them. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Range(Scored best, long last, long[] nodes) {}

    private final Tree tree;
    private final boolean needsAll;
    private final int wanted;
    private final PriorityQueue<Range> ranges = new PriorityQueue<>(Comparator.comparing(Range::best, BEST_FIRST));
    private final PriorityQueue<Scored> results = new PriorityQueue<>(BEST_FIRST.reversed());
    private final Cell cell = new Cell();
    private long visits;

    /**
     * Searches borrowed trees.
     *
     * @param needsAll whether a key must be in every tree, or in just one
     */
    public TopK(Tree tree, long[] roots, boolean needsAll, int wanted) {
        this.tree = tree;
        this.needsAll = needsAll;
        this.wanted = wanted;
        offer(Long.MIN_VALUE, Long.MAX_VALUE, roots);
        for (Range range = ranges.poll(); range != null && wouldEnter(range.best); range = ranges.poll()) {
            visit(range);
        }
    }

    /** What was found, the best first. */
    public List<Scored> results() {
        List<Scored> sorted = new ArrayList<>(results);
        sorted.sort(BEST_FIRST);
        return sorted;
    }

    /** How many times a node was opened: the work that the maxima could not spare. */
    public long visits() {
        return visits;
    }

    private void visit(Range range) {
        long tallest = Ref.NULL;
        int height = 0;
        for (long node : range.nodes) {
            if (node != Ref.NULL) {
                visits++;
                if (tree.height(node) > height) {
                    tallest = node;
                    height = tree.height(node);
                }
            }
        }
        if (tallest == Ref.NULL) {
            scoreLeaves(range);
            return;
        }
        long first = range.best.key;
        int lastChild = Branch.route(search(tallest, range.last));
        for (int child = Branch.route(search(tallest, first)); child < lastChild; child++) {
            long next = key(tallest, child + 1);
            offer(first, next - 1, range.nodes);
            first = next;
        }
        offer(first, range.last, range.nodes);
    }

    /** Queues a range, unless it can hold no result. */
    private void offer(long first, long last, long[] covering) {
        long[] nodes = covering.clone();
        long bound = NOTHING;
        for (int i = 0; i < nodes.length; i++) {
            long most = nodes[i] == Ref.NULL ? NOTHING : narrow(nodes, i, first, last);
            if (most != NOTHING) {
                bound = add(bound, most);
            } else if (needsAll) {
                return;
            } else {
                nodes[i] = Ref.NULL;
            }
        }
        Scored best = new Scored(first, bound);
        if (bound != NOTHING && wouldEnter(best)) {
            ranges.add(new Range(best, last, nodes));
        }
    }

    /** Bounds a node's values in a range. If one child has them all, it takes the node's place, still unread. */
    private long narrow(long[] nodes, int index, long first, long last) {
        long ref = nodes[index];
        long most = NOTHING;
        if (tree.height(ref) == 0) {
            for (int i = start(ref, first), end = end(ref, last); i < end; i++) {
                most = Math.max(most, value(ref, i));
            }
            return most;
        }
        ByteBuffer buffer = tree.heap.buffer(ref);
        int firstChild = Branch.route(search(ref, first));
        int lastChild = Branch.route(search(ref, last));
        for (int i = firstChild; i <= lastChild; i++) {
            most = Math.max(most, Branch.aggregate(buffer, Ref.offset(ref), i));
        }
        if (firstChild == lastChild) {
            nodes[index] = tree.child(ref, firstChild);
        }
        return most;
    }

    private void scoreLeaves(Range range) {
        long[] leaves = range.nodes;
        int[] places = new int[leaves.length];
        int[] ends = new int[leaves.length];
        for (int i = 0; i < leaves.length; i++) {
            if (leaves[i] != Ref.NULL) {
                places[i] = start(leaves[i], range.best.key);
                ends[i] = end(leaves[i], range.last);
            }
        }
        while (true) {
            long least = Long.MAX_VALUE;
            for (int i = 0; i < leaves.length; i++) {
                if (places[i] < ends[i]) {
                    least = Math.min(least, key(leaves[i], places[i]));
                }
            }
            long score = NOTHING;
            int holders = 0;
            for (int i = 0; i < leaves.length; i++) {
                if (places[i] < ends[i] && key(leaves[i], places[i]) == least) {
                    score = add(score, value(leaves[i], places[i]++));
                    holders++;
                }
            }
            if (holders == 0) {
                return;
            }
            if (!needsAll || holders == leaves.length) {
                keep(new Scored(least, score));
            }
        }
    }

    private void keep(Scored candidate) {
        if (wouldEnter(candidate)) {
            if (results.size() == wanted) {
                results.remove();
            }
            results.add(candidate);
        }
    }

    private boolean wouldEnter(Scored candidate) {
        return results.size() < wanted || (wanted > 0 && BEST_FIRST.compare(candidate, results.element()) < 0);
    }

    private static long add(long sumOrNothing, long value) {
        long sum = Math.max(0, sumOrNothing) + value;
        return sum < 0 ? Long.MAX_VALUE : sum;
    }

    private int start(long leaf, long first) {
        int found = search(leaf, first);
        return found >= 0 ? found : ~found;
    }

    private int end(long leaf, long last) {
        int found = search(leaf, last);
        return found >= 0 ? found + 1 : ~found;
    }

    private int search(long ref, long key) {
        return tree.keys.search(tree.heap.buffer(ref), Ref.offset(ref), cell.setWord(key));
    }

    private long key(long ref, int index) {
        tree.keys.read(tree.heap.buffer(ref), Ref.offset(ref), index, cell);
        return cell.word;
    }

    private long value(long leaf, int index) {
        tree.values.read(tree.heap.buffer(leaf), Ref.offset(leaf), index, cell);
        return cell.word;
    }
}
