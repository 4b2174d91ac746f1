package dev.ebbstore.bench.report;

import java.math.BigDecimal;
import java.math.MathContext;
import java.text.DecimalFormat;
import java.text.DecimalFormatSymbols;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;

/** An axis of a {@link LineChart}. Its range follows the data. Immutable. */
public final class Axis {
    private static final int MAX_STEPS = 6;

    private final String title;
    private final boolean logarithmic;
    private final List<Tick> fixedTicks;

    /** A labelled place on an axis. */
    public record Tick(double value, String label) {}

    private Axis(String title, boolean logarithmic, List<Tick> fixedTicks) {
        this.title = title;
        this.logarithmic = logarithmic;
        this.fixedTicks = fixedTicks;
    }

    /** Returns an axis from zero, with round ticks. */
    public static Axis linear(String title) {
        return new Axis(title, false, List.of());
    }

    /** Returns an axis with a tick at each power of ten. Values of zero or less are drawn at its low end. */
    public static Axis logarithmic(String title) {
        return new Axis(title, true, List.of());
    }

    /** Returns a linear axis that runs from the first to the last of at least two ascending ticks. */
    public static Axis labelled(String title, List<Tick> ticks) {
        return new Axis(title, false, List.copyOf(ticks));
    }

    String title() {
        return title;
    }

    /** Fits the axis to the values, between two pixel positions. */
    Scale fit(double[] values, double fromPixel, double toPixel) {
        DoubleSummaryStatistics range = new DoubleSummaryStatistics();
        for (double value : values) {
            if (value > 0) {
                range.accept(value);
            }
        }
        if (range.getCount() == 0) {
            range.accept(1);
        }
        List<Tick> ticks = fixedTicks;
        if (ticks.isEmpty()) {
            ticks = logarithmic ? powersOfTen(range.getMin(), range.getMax()) : roundSteps(range.getMax());
        }
        return new Scale(ticks, logarithmic, fromPixel, toPixel);
    }

    private static List<Tick> powersOfTen(double min, double max) {
        int low = (int) Math.floor(Math.log10(min));
        int high = Math.max(low + 1, (int) Math.ceil(Math.log10(max)));
        List<Tick> ticks = new ArrayList<>();
        for (int exponent = low; exponent <= high; exponent++) {
            ticks.add(tick(Math.pow(10, exponent)));
        }
        return ticks;
    }

    private static List<Tick> roundSteps(double max) {
        double power = Math.pow(10, Math.floor(Math.log10(max / MAX_STEPS)));
        double step = 10 * power;
        for (int multiple : new int[] {5, 2, 1}) {
            if (multiple * power * MAX_STEPS >= max) {
                step = multiple * power;
            }
        }
        List<Tick> ticks = new ArrayList<>();
        for (int steps = 0; steps <= Math.ceil(max / step); steps++) {
            ticks.add(tick(steps * step));
        }
        return ticks;
    }

    private static Tick tick(double value) {
        DecimalFormat format = new DecimalFormat("#,##0.#########", DecimalFormatSymbols.getInstance(Locale.ROOT));
        return new Tick(value, format.format(BigDecimal.valueOf(value).round(new MathContext(3))));
    }

    /** An axis laid out on the picture. */
    record Scale(List<Tick> ticks, boolean logarithmic, double fromPixel, double toPixel) {
        double pixel(double value) {
            double low = ticks.get(0).value();
            double high = ticks.get(ticks.size() - 1).value();
            double share = logarithmic
                    ? Math.log(Math.max(value, low) / low) / Math.log(high / low)
                    : (value - low) / (high - low);
            return fromPixel + share * (toPixel - fromPixel);
        }
    }
}
