package dev.ebbstore;

import dev.ebbstore.internal.catalog.MapHandle;
import dev.ebbstore.internal.index.Index;
import dev.ebbstore.internal.map.WholeMap;
import dev.ebbstore.tree.read.TopK;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Finds documents by their terms. A document is any {@code long}, and gives each of its terms a weight of 0 or more. A
 * term has at most 4,096 bytes of UTF-8, and matches only the very same string. This is only a handle, immutable and
 * thread-safe: the documents are those of the view that each method takes.
 *
 * <pre>{@code
 * InvertedIndex articles = store.invertedIndex("articles");
 * store.write(tx -> articles.put(tx, 1, Map.of("tide", 3L, "moon", 1L)));
 * List<InvertedIndex.Hit> best = store.read(now -> articles.matchAll(now, List.of("tide", "moon"), 10));
 * }</pre>
 *
 * <p>A document's score is the sum of its weights for the distinct terms of a query, or {@link Long#MAX_VALUE} if that
 * would overflow. Higher scores come first, and among equal ones the lower document. A query skips every range of
 * documents whose greatest weights cannot reach the best k; at worst it reads all the documents of its terms.
 *
 * <p>Besides what it states itself, a method that takes a view may throw these:
 *
 * <ul>
 *   <li>{@link IllegalStateException} if the view is closed or the index was dropped, or if the view is a transaction
 *       that another call is using or in which a change has failed;
 *   <li>{@link IllegalArgumentException} if the view is of another store, or a term is too long or has a lone
 *       surrogate;
 *   <li>{@link StoreFullException} if a change finds no room, after which the transaction cannot commit;
 *   <li>{@link WriteConflictException} if it changes an index that another thread made after the transaction began.
 * </ul>
 */
public final class InvertedIndex {

    final MapHandle map;
    final Index index;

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
        this.index = new Index(map);
    }

    /** {@return the index's name, which no map of the store has} */
    public String name() {
        return map.name;
    }

    /** {@return the number of documents} O(log n). */
    public long size(ReadView view) {
        return index.size(view.state);
    }

    /** {@return the number of documents that have a term} O(log n). */
    public long count(ReadView view, String term) {
        return index.count(view.state, term);
    }

    /** {@return whether a document is in the index} O(log n). */
    public boolean containsDocument(ReadView view, long document) {
        return index.containsDocument(view.state, document);
    }

    /** {@return a copy of a document's terms and weights, empty if it is absent} O(log n) for each term. */
    public Map<String, Long> weights(ReadView view, long document) {
        return index.weights(view.state, document);
    }

    /**
     * {@return the best k documents that have all of at most 1,024 terms} No terms find nothing.
     *
     * @throws IllegalArgumentException if k is negative, or there are more than 1,024 distinct terms
     */
    public List<Hit> matchAll(ReadView view, Collection<String> terms, int k) {
        return hits(index.search(view.state, terms, true, k));
    }

    /**
     * {@return the best k documents that have any of at most 1,024 terms} No terms find nothing.
     *
     * @throws IllegalArgumentException if k is negative, or there are more than 1,024 distinct terms
     */
    public List<Hit> matchAny(ReadView view, Collection<String> terms, int k) {
        return hits(index.search(view.state, terms, false, k));
    }

    /**
     * Adds a document, in place of any that has its id. O(log n) for each old and new term.
     *
     * @throws IllegalArgumentException if a weight is negative
     */
    public void put(Transaction tx, long document, Map<String, Long> weights) {
        putAll(tx, Map.of(document, weights));
    }

    /**
     * Puts many documents. This is faster than single puts, because each term is changed once, and many terms on the
     * store's pool. The documents are first gathered on the Java heap.
     *
     * @throws IllegalArgumentException if a weight is negative
     */
    public void putAll(Transaction tx, Map<Long, ? extends Map<String, Long>> documents) {
        index.putAll(tx.state, documents);
    }

    /** Removes a document, and returns whether it was there. O(log n) for each of its terms. */
    public boolean remove(Transaction tx, long document) {
        return removeAll(tx, new long[] {document}) > 0;
    }

    /** Removes documents, in any order, and returns how many were there. Each term is changed once. */
    public long removeAll(Transaction tx, long[] documents) {
        return index.removeAll(tx.state, documents);
    }

    /** Removes all documents. O(1), plus what is freed. */
    public void clear(Transaction tx) {
        WholeMap.clear(map, tx.state);
    }

    @Override
    public String toString() {
        return map.toString();
    }

    private static List<Hit> hits(TopK search) {
        return search.results().stream()
                .map(hit -> new Hit(hit.key(), hit.score()))
                .toList();
    }
}
