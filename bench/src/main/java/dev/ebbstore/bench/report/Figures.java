package dev.ebbstore.bench.report;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Locale;

/** Writes numbers for people, the same way in every locale. */
public final class Figures {
    private Figures() {}

    /** Returns a whole number with separators: 10,000,000. */
    public static String count(long number) {
        return String.format(Locale.ROOT, "%,d", number);
    }

    /** Returns a number to three significant digits, with at most two decimals: 1,230 or 12.3 or 0.12. */
    public static String number(double value) {
        if (!Double.isFinite(value)) {
            return "n/a";
        }
        BigDecimal rounded = BigDecimal.valueOf(value).round(new MathContext(3));
        double magnitude = Math.abs(rounded.doubleValue());
        String format = magnitude >= 100 || magnitude == 0 ? "%,.0f" : magnitude >= 10 ? "%.1f" : "%.2f";
        return String.format(Locale.ROOT, format, rounded);
    }

    /** Returns a number of bytes in mebibytes, without the unit. */
    public static String mebibytes(double bytes) {
        return number(bytes / (1 << 20));
    }
}
