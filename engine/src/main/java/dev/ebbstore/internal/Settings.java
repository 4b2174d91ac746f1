package dev.ebbstore.internal;

import dev.ebbstore.Collector;
import dev.ebbstore.Reclamation;
import dev.ebbstore.ViewTracking;
import dev.ebbstore.WriterMode;
import dev.ebbstore.alloc.Budget;
import dev.ebbstore.alloc.Heap;
import dev.ebbstore.internal.log.Log;
import dev.ebbstore.internal.reader.UpTo;
import java.util.concurrent.ForkJoinPool;
import org.jspecify.annotations.Nullable;

/** What a store is opened with, as its builder collects it. Each value has been checked. */
public final class Settings {
    public @Nullable String name;
    public long maxBytes = Heap.MAX_BYTES;
    public Budget budget = Budget.unlimited();
    public int maxOpenViews = 1024;
    public WriterMode writerMode = WriterMode.EXCLUSIVE;
    public Reclamation reclamation = Reclamation.PSWF;
    public Collector collector = Collector.LAST_READER;
    public ViewTracking viewTracking = ViewTracking.LEAKS;
    public @Nullable ForkJoinPool pool;
    public boolean jmx = true;
    public long syncIntervalNanos;
    public long historyMillis;
    public long lockTimeoutNanos;
    public @Nullable UpTo upTo;

    /** False keeps a store on the paper's own path, on which every commit makes a new version by copying. */
    public boolean inPlace = !"false".equals(System.getProperty("ebbstore.inPlace"));

    public Log.Options logOptions() {
        return Log.Options.of(syncIntervalNanos, historyMillis, lockTimeoutNanos);
    }

    /** False leaves all compaction to {@code compact()}, so that benchmarks can measure the price of the rest. */
    public boolean tidies = !"false".equals(System.getProperty("ebbstore.tidy"));

    /** Only the precise algorithms can tell that nobody else holds a version. */
    boolean commitsInPlace() {
        return inPlace && (reclamation == Reclamation.PSWF || reclamation == Reclamation.PSLF);
    }
}
