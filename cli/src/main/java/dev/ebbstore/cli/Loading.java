package dev.ebbstore.cli;

import dev.ebbstore.MemoryBudget;
import dev.ebbstore.Store;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.logging.Filter;
import java.util.logging.Logger;
import picocli.CommandLine.Model.CommandSpec;

/** Loads a store from disk under a progress bar. What the store warns of, such as a torn log, becomes a note. */
public final class Loading {
    private Loading() {}

    /** The caller closes the store. */
    public static Store of(CommandSpec command, Supplier<Store> opener) {
        return of(command, Progress.ofItems("Loading", Progress.UNKNOWN, "files"), opener);
    }

    /** As {@link #of}, with a builder whose store shows in the bar as it grows. */
    public static Store measured(CommandSpec command, Function<Store.Builder, Store> opener) {
        MemoryBudget memory = new MemoryBudget("ebb", Long.MAX_VALUE);
        Progress progress = Progress.ofBytes("Loading", Progress.UNKNOWN).following(memory::reservedBytes);
        return of(command, progress, () -> opener.apply(Store.builder().budget(memory)));
    }

    private static Store of(CommandSpec command, Progress progress, Supplier<Store> opener) {
        Queue<String> warnings = new ConcurrentLinkedQueue<>();
        Logger logger = Logger.getLogger("dev.ebbstore");
        Filter before = logger.getFilter();
        logger.setFilter(warning -> {
            warnings.add(String.valueOf(warning.getMessage()));
            return false;
        });
        try (progress) {
            return opener.get();
        } finally {
            logger.setFilter(before);
            warnings.forEach(warning -> Notes.print(command, warning));
        }
    }
}
