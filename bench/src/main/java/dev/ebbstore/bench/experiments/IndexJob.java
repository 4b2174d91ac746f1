package dev.ebbstore.bench.experiments;

import dev.ebbstore.Client;
import dev.ebbstore.InvertedIndex;
import dev.ebbstore.Snapshot;
import dev.ebbstore.Store;
import dev.ebbstore.bench.harness.Job;
import dev.ebbstore.bench.harness.Measurement;
import dev.ebbstore.bench.harness.Turns;
import dev.ebbstore.bench.harness.WorkerJvm;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.LongPredicate;
import java.util.stream.LongStream;

/** Experiment 3: updates and queries on an inverted index together, and then the same numbers of each alone. */
record IndexJob(Plan plan) implements Job {
    static final String SUBJECT = "Ebbstore";
    static final String TOGETHER = "Tu+q s";
    static final String UPDATES_ALONE = "Tu s";
    static final String QUERIES_ALONE = "Tq s";
    static final String SUM = "Tu + Tq s";
    static final String DOCUMENTS = "documents added";
    static final String QUERIES = "queries answered";
    static final int DOCUMENTS_PER_UPDATE = 200;
    static final int TOP = 10;

    private static final int DOCUMENTS_PER_LOAD = 2000;
    private static final int PREPARED = 4096;

    /** More query threads than cores shift the mix towards queries, as the paper's larger p does. */
    private static final int CROWDING = 4;

    @Override
    public String title() {
        return "Inverted index";
    }

    @Override
    public List<String> jvmFlags() {
        return Plan.storeFlags(WorkerJvm.heapBytes(plan.documents(), false));
    }

    @Override
    public void run(Path folder, Consumer<Measurement> results) throws InterruptedException {
        ForkJoinPool pool = new ForkJoinPool(plan.threads());
        try (Store store = Store.builder().pool(pool).open()) {
            Trial trial = new Trial(plan, store);
            Turns.run(List.of(plan.threads() - 1, CROWDING * (plan.threads() - 1)), plan.timing(1), trial::round)
                    .forEach((readers, rounds) -> Experiment.INDEX
                            .rounds("p=" + readers, SUBJECT, rounds)
                            .forEach(results));
        } finally {
            pool.shutdown();
        }
    }

    private static final class Trial {
        private final Plan plan;
        private final Store store;
        private final InvertedIndex index;
        private final List<Map<String, Long>> fresh;
        private final List<List<String>> queries;

        /** Takes the queries' answers, so that the compiler cannot drop them. */
        private final AtomicLong hits = new AtomicLong();

        Trial(Plan plan, Store store) {
            this.plan = plan;
            this.store = store;
            index = store.invertedIndex("corpus");
            SyntheticDocuments corpus = new SyntheticDocuments();
            for (int first = 0; first < plan.documents(); first += DOCUMENTS_PER_LOAD) {
                int count = Math.min(DOCUMENTS_PER_LOAD, plan.documents() - first);
                add(first, count, corpus.documents(count));
            }
            fresh = corpus.documents(PREPARED);
            queries = corpus.queries(PREPARED);
        }

        Map<String, Double> round(int readers) throws InterruptedException {
            AtomicBoolean stopped = new AtomicBoolean();
            long start = System.nanoTime();
            long end = start + TimeUnit.MILLISECONDS.toNanos(plan.roundMillis());
            List<Long> counts = new Workers<>(readers + 1, thread -> {
                        if (thread > 0) {
                            return query(thread, done -> !stopped.get());
                        }
                        try {
                            return update(done -> done == 0 || System.nanoTime() - end < 0);
                        } finally {
                            stopped.set(true);
                        }
                    })
                    .join();
            double together = secondsSince(start);
            long added = counts.get(0);
            long answered = counts.stream().skip(1).mapToLong(Long::longValue).sum();
            restore(added);

            start = System.nanoTime();
            update(done -> done < added);
            double updatesAlone = secondsSince(start);
            restore(added);

            int threads = plan.threads();
            start = System.nanoTime();
            new Workers<>(threads, thread -> query(thread, done -> done * threads + thread < answered)).join();
            double queriesAlone = secondsSince(start);

            return Map.of(
                    TOGETHER,
                    together,
                    UPDATES_ALONE,
                    updatesAlone,
                    QUERIES_ALONE,
                    queriesAlone,
                    SUM,
                    updatesAlone + queriesAlone,
                    DOCUMENTS,
                    (double) added,
                    QUERIES,
                    (double) answered);
        }

        private long update(LongPredicate goesOn) {
            long done = 0;
            for (; goesOn.test(done); done += DOCUMENTS_PER_UPDATE) {
                add(plan.documents() + done, DOCUMENTS_PER_UPDATE, fresh);
            }
            return done;
        }

        private long query(int thread, LongPredicate goesOn) {
            long done = 0;
            long found = 0;
            try (Client client = store.client()) {
                for (; goesOn.test(done); done++) {
                    try (Snapshot now = client.snapshot()) {
                        List<String> terms = queries.get((int) ((done + 997L * thread) % PREPARED));
                        found += index.matchAll(now, terms, TOP).size();
                    }
                }
            }
            hits.addAndGet(found);
            return done;
        }

        private void add(long firstId, int count, List<Map<String, Long>> source) {
            Map<Long, Map<String, Long>> batch = new HashMap<>();
            for (long id = firstId; id < firstId + count; id++) {
                batch.put(id, source.get((int) (id % source.size())));
            }
            store.write(tx -> index.putAll(tx, batch));
        }

        private void restore(long added) {
            long[] ids =
                    LongStream.range(plan.documents(), plan.documents() + added).toArray();
            store.write(tx -> {
                if (index.removeAll(tx, ids) != added || index.size(tx) != plan.documents()) {
                    throw new IllegalStateException("The index lost or gained documents in a round.");
                }
            });
        }

        private static double secondsSince(long startNanos) {
            return (System.nanoTime() - startNanos) / 1e9;
        }
    }
}
