package dev.ebbstore.bench.report;

import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;

/** Lines through measured points, with a legend beside them. Not thread-safe. */
public final class LineChart implements Chart {
    private static final int WIDTH = 860;
    private static final int HEIGHT = 400;
    private static final int LEFT = 76;
    private static final int RIGHT = WIDTH - 230;
    private static final int TOP = 62;
    private static final int BOTTOM = HEIGHT - 52;
    private static final int MAX_DOTS = 16;

    private final String title;
    private final Axis horizontal;
    private final Axis vertical;
    private final List<Series> series = new ArrayList<>();
    private final List<Band> bands = new ArrayList<>();

    /** A measured point. */
    public record Point(double x, double y) {}

    private record Series(String label, int colour, boolean dashed, List<Point> points) {}

    private record Band(String label, double from, double to) {}

    /** Starts a chart without lines. */
    public LineChart(String title, Axis horizontal, Axis vertical) {
        this.title = title;
        this.horizontal = horizontal;
        this.vertical = vertical;
    }

    /** Adds a solid line. Equal colour numbers give equal colours in every chart. */
    public LineChart line(String label, int colour, List<Point> points) {
        series.add(new Series(label, colour, false, List.copyOf(points)));
        return this;
    }

    /** Adds a dashed line, for a second measure of the same subject or a figure from elsewhere. */
    public LineChart dashedLine(String label, int colour, List<Point> points) {
        series.add(new Series(label, colour, true, List.copyOf(points)));
        return this;
    }

    /** Shades and names a stretch of the horizontal axis. */
    public LineChart band(String label, double from, double to) {
        bands.add(new Band(label, from, to));
        return this;
    }

    @Override
    public String toSvg() {
        Axis.Scale across = horizontal.fit(all(Point::x), LEFT, RIGHT);
        Axis.Scale up = vertical.fit(all(Point::y), BOTTOM, TOP);
        Svg svg = new Svg(WIDTH, HEIGHT, title);
        for (Band band : bands) {
            double from = across.pixel(band.from);
            double to = across.pixel(band.to);
            svg.box(from, TOP, to - from, BOTTOM - TOP, "band", "#f0f3f6");
            svg.text(from + 8, TOP + 18, "start", "faint", band.label);
        }
        drawAxes(svg, across, up);
        // Backwards, so that the first line lies on top.
        for (int i = series.size() - 1; i >= 0; i--) {
            drawSeries(svg, series.get(i), across, up, TOP + 8 + 22 * i);
        }
        return svg.finish();
    }

    private void drawAxes(Svg svg, Axis.Scale across, Axis.Scale up) {
        svg.text(12, 43, "start", "faint", vertical.title());
        svg.text((LEFT + RIGHT) / 2.0, HEIGHT - 12, "middle", "faint", horizontal.title());
        for (Axis.Tick tick : up.ticks()) {
            double y = up.pixel(tick.value());
            svg.line(LEFT, y, RIGHT, y, "grid");
            svg.text(LEFT - 8, y + 4, "end", "faint", tick.label());
        }
        for (Axis.Tick tick : across.ticks()) {
            double x = across.pixel(tick.value());
            svg.line(x, BOTTOM, x, BOTTOM + 5, "grid");
            svg.text(x, BOTTOM + 19, "middle", "faint", tick.label());
        }
    }

    private static void drawSeries(Svg svg, Series line, Axis.Scale across, Axis.Scale up, double legendY) {
        double[] xs =
                line.points.stream().mapToDouble(point -> across.pixel(point.x)).toArray();
        double[] ys =
                line.points.stream().mapToDouble(point -> up.pixel(point.y)).toArray();
        svg.curve(xs, ys, line.colour, line.dashed);
        if (xs.length <= MAX_DOTS) {
            for (int i = 0; i < xs.length; i++) {
                svg.dot(xs[i], ys[i], line.colour);
            }
        }
        svg.curve(new double[] {RIGHT + 18, RIGHT + 44}, new double[] {legendY, legendY}, line.colour, line.dashed);
        svg.text(RIGHT + 52, legendY + 4, "start", "label", line.label);
    }

    private double[] all(ToDoubleFunction<Point> coordinate) {
        return series.stream()
                .flatMap(line -> line.points.stream())
                .mapToDouble(coordinate)
                .toArray();
    }
}
