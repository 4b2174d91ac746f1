package dev.ebbstore.bench.experiments;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import site.ycsb.generator.ZipfianGenerator;

/** Synthetic documents whose words follow Zipf's law, and queries on them. For one thread. */
final class SyntheticDocuments {
    static final int VOCABULARY = 100_000;
    static final int WORDS_PER_DOCUMENT = 100;

    /** Query terms are common enough to occur together, and rarer than stop words. */
    static final int FIRST_QUERY_RANK = 20;

    static final int LAST_QUERY_RANK = 500;

    private static final int MOST_WEIGHT_PER_WORD = 1000;

    private final List<String> terms =
            IntStream.range(0, VOCABULARY).mapToObj(rank -> "term" + rank).toList();
    private final ZipfianGenerator ranks = new ZipfianGenerator(VOCABULARY);
    private final SplittableRandom random = new SplittableRandom(1);

    List<Map<String, Long>> documents(int count) {
        return Stream.generate(this::document).limit(count).toList();
    }

    List<List<String>> queries(int count) {
        return Stream.generate(() -> random.ints(FIRST_QUERY_RANK, LAST_QUERY_RANK + 1)
                        .distinct()
                        .limit(2)
                        .mapToObj(terms::get)
                        .toList())
                .limit(count)
                .toList();
    }

    private Map<String, Long> document() {
        Map<String, Long> weights = new HashMap<>();
        for (int word = 0; word < WORDS_PER_DOCUMENT; word++) {
            String term = terms.get(ranks.nextValue().intValue() % VOCABULARY);
            weights.merge(term, 1 + random.nextLong(MOST_WEIGHT_PER_WORD), Long::sum);
        }
        return weights;
    }
}
