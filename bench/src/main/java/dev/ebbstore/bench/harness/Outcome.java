package dev.ebbstore.bench.harness;

/** How a figure stands to its target, from worst to best. Only the whole of its interval can meet or miss one. */
public enum Outcome {
    MISSED,
    INCONCLUSIVE,
    MET;

    /** Judges a figure that should reach a bound. */
    public static Outcome atLeast(Uncertain measured, double bound) {
        return of(measured.low() >= bound, measured.high() < bound);
    }

    /** Judges a figure that should not pass a bound. */
    public static Outcome atMost(Uncertain measured, double bound) {
        return of(measured.high() <= bound, measured.low() > bound);
    }

    private static Outcome of(boolean met, boolean missed) {
        if (met) {
            return MET;
        }
        return missed ? MISSED : INCONCLUSIVE;
    }

    /** Returns the word for a report, in which a miss stands out. */
    public String label() {
        return this == MISSED ? name() : Json.spell(this);
    }
}
