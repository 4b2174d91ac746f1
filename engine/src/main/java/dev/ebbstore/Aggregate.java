package dev.ebbstore;

import dev.ebbstore.tree.Monoid;
import java.util.List;
import java.util.Objects;
import java.util.function.LongBinaryOperator;

/** A summary of {@code long} values that a map keeps up to date, so that any range's takes O(log n). Immutable. */
public final class Aggregate {
    /** The sum, which wraps as {@code long} does. Zero for no values. */
    public static final Aggregate SUM = new Aggregate("sum", 0, Long::sum);

    /** The least value. {@link Long#MAX_VALUE} for no values. */
    public static final Aggregate MIN = new Aggregate("min", Long.MAX_VALUE, Math::min);

    /** The greatest value. {@link Long#MIN_VALUE} for no values. */
    public static final Aggregate MAX = new Aggregate("max", Long.MIN_VALUE, Math::max);

    static final List<Aggregate> BUILT_IN = List.of(SUM, MIN, MAX);

    final Monoid monoid;
    private final String name;

    private Aggregate(String name, long identity, LongBinaryOperator function) {
        this.name = name;
        this.monoid = new Monoid(identity, function);
    }

    /**
     * Defines an aggregate. Keep it in a constant: within one store, a name stands for one function object.
     *
     * @param name recorded with each map that uses it; not {@code sum}, {@code min} or {@code max}
     * @param identity the result for no values, which changes nothing when combined with another
     * @param function associative, free of side effects and safe for any thread; applied in key order
     * @return the aggregate
     */
    public static Aggregate of(String name, long identity, LongBinaryOperator function) {
        Names.check("An aggregate", name);
        if (BUILT_IN.stream().anyMatch(builtIn -> builtIn.name.equals(name))) {
            throw new IllegalArgumentException("The aggregate name \"" + name + "\" is built in. Choose another.");
        }
        return new Aggregate(name, identity, Objects.requireNonNull(function, "function"));
    }

    /** {@return the name that is recorded with each map that uses this aggregate} */
    public String name() {
        return name;
    }

    @Override
    public String toString() {
        return name;
    }
}
