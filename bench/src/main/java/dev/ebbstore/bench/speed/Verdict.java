package dev.ebbstore.bench.speed;

import dev.ebbstore.bench.harness.Outcome;
import dev.ebbstore.bench.harness.Uncertain;
import org.jspecify.annotations.Nullable;

/**
 * A target, and how Ebbstore did against it.
 *
 * @param work the row, or the name of a figure that is derived from rows
 * @param peer the store that Ebbstore is compared with, if any
 */
record Verdict(String work, @Nullable String peer, String target, Uncertain measured, String unit, Outcome outcome) {
    static Verdict atLeast(String work, String peer, String target, double bound, Uncertain ratio) {
        return new Verdict(work, peer, target, ratio, "x", Outcome.atLeast(ratio, bound));
    }

    static Verdict atMost(String work, String target, double bound, Uncertain measured, String unit) {
        return new Verdict(work, null, target, measured, unit, Outcome.atMost(measured, bound));
    }
}
