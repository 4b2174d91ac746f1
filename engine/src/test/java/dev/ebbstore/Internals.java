package dev.ebbstore;

import dev.ebbstore.alloc.Heap;
import dev.ebbstore.internal.Engine;
import dev.ebbstore.internal.Settings;
import dev.ebbstore.internal.catalog.MapHandle;
import dev.ebbstore.internal.diagnostics.OpenViews;
import dev.ebbstore.internal.index.Index;
import dev.ebbstore.internal.map.DiffScan;
import dev.ebbstore.internal.map.LongScan;
import dev.ebbstore.internal.view.View;
import java.util.function.UnaryOperator;

/** Lets tests in other packages look behind the public types. */
public final class Internals {
    private Internals() {}

    public static Engine of(Store store) {
        return store.engine;
    }

    /** Opens a store whose engine a test prepares itself. */
    public static Store open(Settings settings, UnaryOperator<Engine> preparation) {
        return new Store(preparation.apply(Engine.open(settings)));
    }

    public static View of(ReadView view) {
        return view.state;
    }

    public static MapHandle of(LongMap map) {
        return map.map;
    }

    public static Index of(InvertedIndex index) {
        return index.index;
    }

    public static DiffScan of(LongDiff diff) {
        return diff.scan;
    }

    public static Heap heap(Store store) {
        return store.engine.heap;
    }

    /** The root of the version that a view began at. */
    public static long base(ReadView view) {
        return OpenViews.read(view.state).base();
    }

    public static InvertedIndex.Hit hit(long document, long score) {
        return new InvertedIndex.Hit(document, score);
    }

    public static LongScan scan(LongMap map, ReadView view, boolean ascending, long lo, long hi) {
        LongScan scan = new LongScan(map.map, view.state, ascending);
        scan.seek(view.state, lo, hi);
        return scan;
    }
}
