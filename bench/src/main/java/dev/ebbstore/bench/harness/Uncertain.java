package dev.ebbstore.bench.harness;

/** A figure with a confidence interval. */
public interface Uncertain {
    /** Returns the best estimate. */
    double value();

    /** Returns the lower end of the interval. */
    double low();

    /** Returns the upper end of the interval. */
    double high();

    /** Returns the value with its unit, and how far it may be off. */
    String format(String unit);
}
