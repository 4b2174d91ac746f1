package dev.ebbstore.bench.harness;

import java.io.IOException;
import java.nio.file.Path;
import java.util.function.Consumer;

/**
 * A measurement that runs in a JVM of its own. The job and its results cross as JSON, so both are records of plain
 * values.
 *
 * @param <R> the type of its results
 */
public interface Job<R> {
    /** Returns a few words for progress lines and failures. */
    String title();

    /** Returns the class of the results. */
    Class<R> resultType();

    /**
     * Runs in the worker. What it prints appears as progress.
     *
     * @param folder an empty folder, in memory if the system allows, that is deleted afterwards
     * @param results takes each result as soon as it is known, so that a later failure does not lose it
     */
    void run(Path folder, Consumer<R> results) throws IOException, InterruptedException;
}
