package dev.ebbstore.bench.report;

import java.util.ArrayList;
import java.util.List;

/** Horizontal bars from zero, each with its figure and its error. Not thread-safe. */
public final class BarChart implements Chart {
    private static final int WIDTH = 540;
    private static final int TOP = 56;
    private static final int LEFT = 176;
    private static final int RIGHT = 64;
    private static final int ROW_HEIGHT = 26;
    private static final int BAR_HEIGHT = 18;

    private final String title;
    private final String unit;
    private final List<Bar> bars = new ArrayList<>();

    private record Bar(String label, int colour, double value, double error) {}

    /** Starts a chart. The unit stands under the title: say there which direction is better. */
    public BarChart(String title, String unit) {
        this.title = title;
        this.unit = unit;
    }

    /** Adds a bar. Equal colour numbers give equal colours in every chart, and an error of 0 draws no whisker. */
    public BarChart bar(String label, int colour, double value, double error) {
        bars.add(new Bar(label, colour, value, error));
        return this;
    }

    @Override
    public String toSvg() {
        Svg svg = new Svg(WIDTH, TOP + bars.size() * ROW_HEIGHT + 8, title);
        svg.text(12, 43, "start", "faint", unit);
        double longest =
                bars.stream().mapToDouble(bar -> bar.value + bar.error).max().orElse(0);
        double scale = longest > 0 ? (WIDTH - LEFT - RIGHT) / longest : 0;
        double top = TOP;
        for (Bar bar : bars) {
            double middle = top + BAR_HEIGHT / 2.0;
            double end = LEFT + (bar.value + bar.error) * scale;
            svg.text(LEFT - 8, middle + 4, "end", "label", bar.label);
            svg.box(LEFT, top, Math.max(1, bar.value * scale), BAR_HEIGHT, "bar", Svg.colour(bar.colour));
            if (bar.error > 0) {
                svg.line(LEFT + Math.max(0, bar.value - bar.error) * scale, middle, end, middle, "whisker");
            }
            svg.text(end + 6, middle + 4, "start", "label", Figures.number(bar.value));
            top += ROW_HEIGHT;
        }
        return svg.finish();
    }
}
