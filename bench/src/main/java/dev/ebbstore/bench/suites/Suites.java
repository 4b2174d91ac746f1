package dev.ebbstore.bench.suites;

import java.util.List;
import java.util.stream.Stream;

/** Every suite, in the order of the reports. A new suite needs one line here, and no change anywhere else. */
public final class Suites {
    /** The suites. */
    public static final List<Suite<?>> ALL = Stream.<List<Suite<?>>>of(
                    LongSuites.all(),
                    SeriesSuites.all(),
                    ByteSuites.all(),
                    ShortcutSuites.all(),
                    TidyingSuites.all(),
                    WriterSuites.all(),
                    DiskSuites.all(),
                    CodecSuites.all(),
                    EvolvingSuites.all(),
                    ConcurrentMapSuites.all(),
                    SmallWriteSuites.all(),
                    StreamsSuites.all(),
                    SizeSuites.all(),
                    MachineSuites.all())
            .flatMap(List::stream)
            .toList();

    private Suites() {}

    /** Returns the rows of all suites. */
    public static List<Row> rows() {
        return ALL.stream().flatMap(suite -> suite.rows().stream()).toList();
    }

    /** Returns the row with a name, or throws {@link java.util.NoSuchElementException}. */
    public static Row row(String id) {
        return rows().stream().filter(row -> row.id().equals(id)).findFirst().orElseThrow();
    }

    /** Tells whether a row reads the word list. */
    public static boolean needsWords(Row row) {
        return row.id().startsWith(ByteSuites.WORDS);
    }

    static Suite<?> titled(String title) {
        return ALL.stream()
                .filter(suite -> suite.title().equals(title))
                .findFirst()
                .orElseThrow();
    }
}
