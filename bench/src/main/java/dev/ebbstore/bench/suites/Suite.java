package dev.ebbstore.bench.suites;

import dev.ebbstore.bench.harness.Measurement;
import dev.ebbstore.bench.harness.Work;
import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * A data set and its rows. Each store loads the data once, in a JVM of its own, and then runs the chosen rows in the
 * order in which they were added.
 *
 * @param <F> what the rows share
 */
public final class Suite<F extends Fixture> {
    private final String title;
    private final Opener<F> opener;
    private final Map<Row, BiConsumer<F, Meter>> steps = new LinkedHashMap<>();
    private boolean needsDisk;

    /** Makes a fixture, which may put files in the empty folder. */
    interface Opener<F> {
        F open(Setup setup, Path folder) throws IOException;
    }

    Suite(String title, Opener<F> opener) {
        this.title = title;
        this.opener = opener;
    }

    /** Returns a few words on the data, which no other suite has. */
    public String title() {
        return title;
    }

    /** Returns the rows, in the order in which they run. */
    public List<Row> rows() {
        return List.copyOf(steps.keySet());
    }

    /** Tells whether the suite's folder must be on a real disk. */
    public boolean needsDisk() {
        return needsDisk;
    }

    Suite<F> onDisk() {
        needsDisk = true;
        return this;
    }

    /** Adds a row that tells the meter what to measure. */
    Suite<F> row(Row row, BiConsumer<F, Meter> step) {
        steps.put(row, step);
        return this;
    }

    /** Adds a row that times one piece of work. */
    Suite<F> timed(Row row, Function<F, Work> work) {
        return row(row, (fixture, meter) -> meter.time(work.apply(fixture)));
    }

    void run(Setup setup, Path folder, List<String> rowIds, Meter.Clock clock, Consumer<Measurement> results)
            throws IOException {
        try (F fixture = opener.open(setup, folder)) {
            steps.forEach((row, step) -> {
                if (rowIds.contains(row.id())) {
                    step.accept(fixture, new Meter(row, setup, fixture.entries(), clock, results));
                }
            });
        }
    }
}
