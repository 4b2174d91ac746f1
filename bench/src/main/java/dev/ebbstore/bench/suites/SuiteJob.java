package dev.ebbstore.bench.suites;

import dev.ebbstore.bench.harness.Job;
import dev.ebbstore.bench.harness.Measurement;
import dev.ebbstore.bench.harness.WorkerJvm;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;

/**
 * Loads one data set into one store, and runs the chosen rows on it.
 *
 * @param suite the suite's title
 * @param rows the rows' names
 */
public record SuiteJob(String suite, List<String> rows, Setup setup) implements Job {
    @Override
    public String title() {
        return setup.peer().label() + ", " + suite;
    }

    @Override
    public List<String> jvmFlags() {
        return WorkerJvm.fixedHeap(
                WorkerJvm.heapBytes(setup.entries(), setup.peer().needsLargeHeap()));
    }

    @Override
    public boolean needsDisk() {
        return Suites.titled(suite).needsDisk();
    }

    @Override
    public void run(Path folder, Consumer<Measurement> sink) throws IOException {
        Suites.titled(suite).run(setup, folder, rows, Meter.JMH, sink.andThen(SuiteJob::show));
    }

    private static void show(Measurement result) {
        System.out.println(result.row() + ", " + result.subject() + ": "
                + Suites.row(result.row()).format(result));
    }
}
