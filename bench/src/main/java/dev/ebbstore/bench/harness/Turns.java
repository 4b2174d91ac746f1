package dev.ebbstore.bench.harness;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/** The loop of every measurement in rounds. Its subjects take turns, so that they share the machine's drift. */
public final class Turns {
    private Turns() {}

    /** One subject's part in one round. It times itself, or has {@link Jmh} do that. */
    public interface Turn<S, R, E extends Exception> {
        /** Does the work, and returns what it measured. */
        R take(S subject) throws E;
    }

    /**
     * Warms up for as long as the timing's warm-up rounds would last, and then runs the rounds that count.
     *
     * @return each subject's result of each round that counts, in the order of {@code subjects}
     */
    public static <S, R, E extends Exception> Map<S, List<R>> run(List<S> subjects, Timing timing, Turn<S, R, E> turn)
            throws E {
        long warm = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos((long) timing.warmups() * timing.roundMillis());
        for (boolean cold = timing.warmups() > 0; cold; cold = System.nanoTime() - warm < 0) {
            for (S subject : subjects) {
                turn.take(subject);
            }
        }
        Map<S, List<R>> results = new LinkedHashMap<>();
        subjects.forEach(subject -> results.put(subject, new ArrayList<>()));
        List<Map.Entry<S, List<R>>> order = new ArrayList<>(results.entrySet());
        for (int round = 0; round < timing.rounds(); round++) {
            // A subject inherits the caches and free lists of the one before it, so that must not always be the same.
            Collections.shuffle(order);
            for (Map.Entry<S, List<R>> subject : order) {
                subject.getValue().add(turn.take(subject.getKey()));
            }
        }
        return results;
    }
}
