package dev.ebbstore.internal.index;

import dev.ebbstore.alloc.Ref;
import dev.ebbstore.internal.access.Access;
import dev.ebbstore.internal.catalog.MapHandle;
import dev.ebbstore.internal.view.View;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.node.Cell;
import dev.ebbstore.tree.read.LongLookup;
import dev.ebbstore.tree.read.TopK;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** The operations of an inverted index, on the map that holds its {@link IndexLayout}. Immutable. */
public final class Index {
    /** A query's work and memory for each range of documents grow with its terms. */
    private static final int MAX_QUERY_TERMS = 1024;

    private final MapHandle map;
    private final Tree nested;

    public Index(MapHandle map) {
        this.map = map;
        this.nested = map.catalog.treeOf(map.type.nested());
    }

    public long size(View view) {
        try (Access access = view.enter(map)) {
            return size(access);
        }
    }

    public long count(View view, String term) {
        try (Access access = view.enter(map)) {
            return nested.size(postings(access, term));
        }
    }

    public boolean containsDocument(View view, long document) {
        try (Access access = view.enter(map)) {
            return termList(access, document) != Ref.NULL;
        }
    }

    public Map<String, Long> weights(View view, long document) {
        Map<String, Long> weights = new TreeMap<>();
        try (Access access = view.enter(map)) {
            long list = termList(access, document);
            if (list != Ref.NULL) {
                for (String term : IndexLayout.readTerms(nested, list)) {
                    weights.put(term, LongLookup.number(map.heap, postings(access, term), document, 0));
                }
            }
        }
        return Collections.unmodifiableMap(weights);
    }

    public void putAll(View tx, Map<Long, ? extends Map<String, Long>> documents) {
        IndexBatch batch = new IndexBatch(nested);
        // Before the transaction is entered, since the documents may be read from it.
        Map<Long, Map<String, Long>> byId = new TreeMap<>();
        byId.putAll(documents);
        byId.forEach(batch::add);
        try (Access access = tx.enter(map)) {
            access.edits().rewrite(map, false, batch::putInto);
        }
    }

    public long removeAll(View tx, long[] documents) {
        long[] ids = Arrays.stream(documents).sorted().distinct().toArray();
        try (Access access = tx.enter(map)) {
            long before = size(access);
            access.edits().rewrite(map, true, (bulk, root) -> IndexBatch.remove(bulk, nested, root, ids));
            return before - size(access);
        }
    }

    public TopK search(View view, Collection<String> terms, boolean needsAll, int k) {
        if (k < 0) {
            throw new IllegalArgumentException("k must be 0 or more, and is " + k + ".");
        }
        Set<String> distinct = new HashSet<>(terms);
        if (distinct.size() > MAX_QUERY_TERMS) {
            throw new IllegalArgumentException(
                    "A query may have at most 1,024 distinct terms, and this one has " + distinct.size() + ".");
        }
        try (Access access = view.enter(map)) {
            long[] roots =
                    distinct.stream().mapToLong(term -> postings(access, term)).toArray();
            return new TopK(nested, roots, needsAll, k);
        }
    }

    private long size(Access access) {
        long root = access.root(map);
        Cell first = IndexLayout.documentKey(Long.MIN_VALUE, access.scratch().key);
        return map.tree.size(root) - map.tree.rank(root, first, false);
    }

    private long postings(Access access, String term) {
        return find(access, IndexLayout.termKey(term, access.scratch().encoder, access.scratch().key));
    }

    private long termList(Access access, long document) {
        return find(access, IndexLayout.documentKey(document, access.scratch().key));
    }

    private long find(Access access, Cell key) {
        return IndexLayout.find(map.tree, access.root(map), key, access.scratch().value);
    }
}
