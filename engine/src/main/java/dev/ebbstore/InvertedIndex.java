package dev.ebbstore;

import dev.ebbstore.alloc.Ref;
import dev.ebbstore.tree.Cell;
import dev.ebbstore.tree.LongLookup;
import dev.ebbstore.tree.TopK;
import dev.ebbstore.tree.Tree;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Finds documents by their terms. A document is any {@code long}, and gives each of its terms a weight of 0 or more.
 * A term has at most 4,096 bytes of UTF-8, and matches only the very same string. This is only a handle, immutable and
 * thread-safe: the documents are those of the view that each method takes.
 *
 * <p>A document's score is the sum of its weights for the distinct terms of a query, or {@link Long#MAX_VALUE} if that
 * would overflow. Higher scores come first, and among equal ones the lower document. A query skips every range of
 * documents whose greatest weights cannot reach the best k; at worst it reads all the documents of its terms.
 */
public final class InvertedIndex {
    /** A query's work and memory for each range of documents grow with its terms. */
    private static final int MAX_QUERY_TERMS = 1024;

    final MapHandle map;
    private final Tree nested;

    /** A document that a query found. Immutable, and equal to any hit with the same document and score. */
    public static final class Hit {
        private final long document;
        private final long score;

        Hit(long document, long score) {
            this.document = document;
            this.score = score;
        }

        /** {@return the document's id} */
        public long document() {
            return document;
        }

        /** {@return the sum of its weights for the query's terms} */
        public long score() {
            return score;
        }

        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Hit hit && hit.document == document && hit.score == score;
        }

        @Override
        public int hashCode() {
            return 31 * Long.hashCode(document) + Long.hashCode(score);
        }

        @Override
        public String toString() {
            return "Hit[document=" + document + ", score=" + score + "]";
        }
    }

    InvertedIndex(MapHandle map) {
        this.map = map;
        this.nested = map.engine.catalog.treeOf(map.type.nested());
    }

    /** {@return the index's name, which no map of the store has} */
    public String name() {
        return map.name;
    }

    /** {@return the number of documents} O(log n). */
    public long size(ReadView view) {
        try (Access access = map.enter(view)) {
            return size(access);
        }
    }

    /** {@return the number of documents that have a term} O(log n). */
    public long count(ReadView view, String term) {
        try (Access access = map.enter(view)) {
            return nested.size(postings(access, term));
        }
    }

    /** {@return whether a document is in the index} O(log n). */
    public boolean containsDocument(ReadView view, long document) {
        try (Access access = map.enter(view)) {
            return termList(access, document) != Ref.NULL;
        }
    }

    /** {@return a copy of a document's terms and weights, empty if it is absent} O(log n) for each term. */
    public Map<String, Long> weights(ReadView view, long document) {
        Map<String, Long> weights = new TreeMap<>();
        try (Access access = map.enter(view)) {
            long list = termList(access, document);
            if (list != Ref.NULL) {
                for (String term : IndexLayout.readTerms(nested, list)) {
                    weights.put(term, LongLookup.number(map.engine.heap, postings(access, term), document, 0));
                }
            }
        }
        return Collections.unmodifiableMap(weights);
    }

    /** {@return the best k documents that have all of at most 1,024 terms} No terms find nothing. */
    public List<Hit> matchAll(ReadView view, Collection<String> terms, int k) {
        return hits(search(view, terms, true, k));
    }

    /** {@return the best k documents that have any of at most 1,024 terms} No terms find nothing. */
    public List<Hit> matchAny(ReadView view, Collection<String> terms, int k) {
        return hits(search(view, terms, false, k));
    }

    /** Adds a document, in place of any that has its id. O(log n) for each old and new term. */
    public void put(Transaction tx, long document, Map<String, Long> weights) {
        putAll(tx, Map.of(document, weights));
    }

    /**
     * Puts many documents. This is faster than single puts, because each term is changed once, and many terms on the
     * store's pool. The documents are first gathered on the Java heap.
     */
    public void putAll(Transaction tx, Map<Long, ? extends Map<String, Long>> documents) {
        IndexBatch batch = new IndexBatch(nested);
        // Before the transaction is entered, since the documents may be read from it.
        Map<Long, Map<String, Long>> byId = new TreeMap<>();
        byId.putAll(documents);
        byId.forEach(batch::add);
        try (Access access = map.enter(tx)) {
            access.changes().rewrite(map, false, batch::putInto);
        }
    }

    /** Removes a document, and returns whether it was there. O(log n) for each of its terms. */
    public boolean remove(Transaction tx, long document) {
        return removeAll(tx, new long[] {document}) > 0;
    }

    /** Removes documents, in any order, and returns how many were there. Each term is changed once. */
    public long removeAll(Transaction tx, long[] documents) {
        long[] ids = Arrays.stream(documents).sorted().distinct().toArray();
        try (Access access = map.enter(tx)) {
            long before = size(access);
            access.changes().rewrite(map, true, (bulk, root) -> IndexBatch.remove(bulk, nested, root, ids));
            return before - size(access);
        }
    }

    /** Removes all documents. O(1), plus what is freed. */
    public void clear(Transaction tx) {
        WholeMap.clear(map, tx);
    }

    @Override
    public String toString() {
        return map.toString();
    }

    TopK search(ReadView view, Collection<String> terms, boolean needsAll, int k) {
        if (k < 0) {
            throw new IllegalArgumentException("k must be 0 or more, and is " + k + ".");
        }
        Set<String> distinct = new HashSet<>(terms);
        if (distinct.size() > MAX_QUERY_TERMS) {
            throw new IllegalArgumentException(
                    "A query may have at most 1,024 distinct terms, and this one has " + distinct.size() + ".");
        }
        try (Access access = map.enter(view)) {
            long[] roots =
                    distinct.stream().mapToLong(term -> postings(access, term)).toArray();
            return new TopK(nested, roots, needsAll, k);
        }
    }

    private static List<Hit> hits(TopK search) {
        return search.results().stream()
                .map(hit -> new Hit(hit.key(), hit.score()))
                .toList();
    }

    private long size(Access access) {
        long root = access.root(map);
        Cell first = IndexLayout.documentKey(Long.MIN_VALUE, access.scratch().key);
        return map.tree.size(root) - map.tree.rank(root, first, false);
    }

    private long postings(Access access, String term) {
        return find(access, IndexLayout.termKey(term, access.scratch().sink, access.scratch().key));
    }

    private long termList(Access access, long document) {
        return find(access, IndexLayout.documentKey(document, access.scratch().key));
    }

    private long find(Access access, Cell key) {
        return IndexLayout.find(map.tree, access.root(map), key, access.scratch().value);
    }
}
