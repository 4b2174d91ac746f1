package dev.ebbstore.cli.map;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ebbstore.Codec;
import dev.ebbstore.Codecs;
import dev.ebbstore.Pair;
import dev.ebbstore.Store;
import dev.ebbstore.cli.Ebb;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The commands know a record's codec only by its name, which is full of commas, colons and brackets. */
class RecordMapsTest {
    @TempDir
    Path folder;

    record Line(String item, Thread.State state) {}

    record Cart(List<Line> lines, int total) {}

    @Test
    void theirMapsAreShownInHexAndSurviveExportAndImport() throws IOException {
        Codec<Pair<Line, Long>> keys = Codecs.pair(Codecs.record(Line.class), Codecs.reversed(Codecs.LONG));
        Codec<Cart> values = Codecs.record(Cart.class);
        Line line = new Line("a", Thread.State.NEW);
        var entries = Map.of(new Pair<>(line, 1L), new Cart(List.of(line), 7));
        Path file = folder.resolve("carts.ebb");
        try (Store store = Store.builder().open()) {
            store.map("carts", keys, values).asConcurrentMap().putAll(entries);
            store.checkpoint(file);
        }
        assertThat(Ebb.run("inspect", file).out()).contains(keys.name(), values.name());
        assertThat(Ebb.run("get", file, "carts", "61000000|7ffffffffffffffe").out())
                .isEqualToIgnoringNewLines("01610000000080000007");

        Path csv = Files.writeString(
                folder.resolve("carts.csv"), Ebb.run("export", file, "carts").out());
        Ebb imported = Ebb.run("import", file, "copy", csv, "--key-codec", keys.name(), "--value-codec", values.name());
        assertThat(imported.status()).as(imported.err()).isZero();
        try (Store store = Store.builder().restore(file)) {
            assertThat(store.map("copy", keys, values).asConcurrentMap()).isEqualTo(entries);
        }
    }
}
