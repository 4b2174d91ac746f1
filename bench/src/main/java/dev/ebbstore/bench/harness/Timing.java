package dev.ebbstore.bench.harness;

/**
 * How long a measurement runs.
 *
 * @param warmups rounds that are thrown away
 * @param rounds rounds that count
 * @param roundMillis the length of a round
 */
public record Timing(int warmups, int rounds, int roundMillis) {
    /** The fewest rounds from which an error can be computed. */
    public static final int MIN_ROUNDS = 3;
}
