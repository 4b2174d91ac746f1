package dev.ebbstore.bench.speed;

import dev.ebbstore.bench.harness.Estimate;
import org.jspecify.annotations.Nullable;

/**
 * A target, and how Ebbstore did against it.
 *
 * @param work the row, or the name of a figure that is derived from rows
 * @param peer the store that Ebbstore is compared with, if any
 * @param clear whether the whole confidence interval lies on one side of the target
 */
record Verdict(
        String work, @Nullable String peer, String target, Estimate measured, String unit, boolean met, boolean clear) {
    static Verdict atLeast(String work, String peer, String target, double bound, Estimate ratio) {
        return new Verdict(work, peer, target, ratio, "x", ratio.value() >= bound, isClear(ratio, bound));
    }

    static Verdict atMost(String work, String target, double bound, Estimate measured, String unit) {
        return new Verdict(work, null, target, measured, unit, measured.value() <= bound, isClear(measured, bound));
    }

    private static boolean isClear(Estimate measured, double bound) {
        return Math.abs(measured.value() - bound) >= measured.error();
    }

    String outcome() {
        return (met ? "met" : "MISSED") + (clear ? "" : ", within error");
    }
}
