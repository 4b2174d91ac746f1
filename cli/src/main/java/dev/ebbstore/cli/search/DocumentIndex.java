package dev.ebbstore.cli.search;

import dev.ebbstore.Codecs;
import dev.ebbstore.InvertedIndex;
import dev.ebbstore.InvertedIndex.Hit;
import dev.ebbstore.OrderedMap;
import dev.ebbstore.Snapshot;
import dev.ebbstore.Store;
import dev.ebbstore.Transaction;
import dev.ebbstore.cli.Formats;
import dev.ebbstore.cli.text.WordReader;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;

/** Documents, numbered as they come, each with a caption. A word's weight is how often the document has it. */
final class DocumentIndex {
    /** Documents wait on the Java heap until they have this many postings together. */
    private static final int BATCH_POSTINGS = 200_000;

    private static final int EXCERPT_CODE_POINTS = 60;
    private static final Pattern SPACES = Pattern.compile("(?U)\\s+");

    private final Store store;
    private final InvertedIndex index;
    private final OrderedMap<Long, String> captions;

    DocumentIndex(Store store) {
        this.store = store;
        this.index = store.invertedIndex("words");
        this.captions = store.map("captions", Codecs.LONG, Codecs.STRING);
    }

    /** Adds all of a file's documents or, if it cannot be read to its end, none. */
    void add(String file, DocumentReader documents, Runnable onProgress) throws IOException {
        try (Transaction tx = store.begin()) {
            Map<Long, Map<String, Long>> batch = new HashMap<>();
            long postings = 0;
            for (long id = index.size(tx); documents.next(); id++) {
                captions.put(tx, id, file + ":" + documents.line() + "  " + excerpt(documents.piece()));
                Map<String, Long> counts = new HashMap<>();
                WordReader words = new WordReader(documents);
                for (String word = words.next(); word != null; word = words.next()) {
                    counts.merge(word, 1L, Long::sum);
                    onProgress.run();
                }
                batch.put(id, counts);
                postings += 1 + counts.size();
                if (postings >= BATCH_POSTINGS) {
                    index.putAll(tx, batch);
                    batch.clear();
                    postings = 0;
                }
            }
            index.putAll(tx, batch);
            tx.commit();
        }
    }

    long size() {
        try (Snapshot now = store.snapshot()) {
            return index.size(now);
        }
    }

    void answer(Query query, int top, PrintWriter out) {
        try (Snapshot now = store.snapshot()) {
            List<Hit> hits =
                    query.any() ? index.matchAny(now, query.words(), top) : index.matchAll(now, query.words(), top);
            out.println(query + (hits.isEmpty() ? ": no match" : ":"));
            for (Hit hit : hits) {
                String caption = String.valueOf(captions.get(now, hit.document()));
                out.printf(Locale.ROOT, "%7d  %s%n", hit.score(), Formats.printable(caption));
            }
            out.flush();
        }
    }

    private static String excerpt(String line) {
        // A piece of a long line may begin or end with half a character.
        int[] points = SPACES.matcher(line)
                .replaceAll(" ")
                .strip()
                .codePoints()
                .filter(point -> Character.getType(point) != Character.SURROGATE)
                .limit(EXCERPT_CODE_POINTS + 1)
                .toArray();
        return points.length > EXCERPT_CODE_POINTS
                ? new String(points, 0, EXCERPT_CODE_POINTS) + "..."
                : new String(points, 0, points.length);
    }
}
