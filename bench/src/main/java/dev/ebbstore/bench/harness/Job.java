package dev.ebbstore.bench.harness;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;

/** Work to measure in a JVM of its own. A job crosses to that JVM as JSON, so it is a record of plain values. */
public interface Job {
    /** Returns a few words for progress lines and failures. */
    String title();

    /** Returns the flags of the job's JVM, which the user's flags override. */
    List<String> jvmFlags();

    /** Tells whether the job's folder must be on a real disk. */
    default boolean needsDisk() {
        return false;
    }

    /**
     * Runs in the worker. What it prints appears as progress.
     *
     * @param folder an empty folder that is deleted afterwards
     * @param results takes each result as soon as it is known, so that a later failure does not lose it
     */
    void run(Path folder, Consumer<Measurement> results) throws IOException, InterruptedException;
}
