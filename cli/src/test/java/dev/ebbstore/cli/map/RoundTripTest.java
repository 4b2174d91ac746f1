package dev.ebbstore.cli.map;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ebbstore.Codec;
import dev.ebbstore.Codecs;
import dev.ebbstore.OrderedMap;
import dev.ebbstore.Pair;
import dev.ebbstore.Store;
import dev.ebbstore.cli.Ebb;
import dev.ebbstore.cli.form.DoubleTextTest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.EdgeCasesMode;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.Tag;

/** Whatever export writes, import reads back. */
class RoundTripTest {
    private static final List<String> PIECES = List.of(
            "\0",
            "\0\0\0\0\0\0\0\0",
            "a\0b\0c\0d\0",
            "\1\2\3\4",
            "\u001A",
            "\u001F",
            "\u007F",
            "\u0085",
            "\u2028",
            "\r",
            "\n",
            "\t",
            " ",
            "\u00A0",
            "\uFEFF",
            "\uFFFE",
            "\uFFFD",
            "ï»¿",
            "ÿþ",
            "\"",
            "'",
            ",",
            ";",
            "|",
            "\\",
            "#",
            "=",
            "+",
            "-1",
            "@",
            "key",
            "value",
            "Total",
            "sep=;",
            "é",
            "Прилив",
            "🌊");

    record Column<T>(Codec<T> codec, Arbitrary<T> items) {}

    record Table<K, V>(Codec<K> keys, Codec<V> values, List<Pair<K, V>> entries) {
        void save(Path file) {
            try (Store store = Store.builder().open()) {
                OrderedMap<K, V> map = store.map("map", keys, values);
                store.write(tx -> entries.forEach(entry -> map.put(tx, entry.first(), entry.second())));
                store.checkpoint(file);
            }
        }
    }

    @Tag("stress")
    @Property(tries = 1000, edgeCases = EdgeCasesMode.NONE)
    void manyExportsImportAsTheSameEntries(
            @ForAll("tables") Table<?, ?> table, @ForAll("separators") String separator, @ForAll boolean guard)
            throws IOException {
        anExportImportsAsTheSameEntries(table, separator, guard);
    }

    @Property(tries = 25, edgeCases = EdgeCasesMode.NONE)
    void anExportImportsAsTheSameEntries(
            @ForAll("tables") Table<?, ?> table, @ForAll("separators") String separator, @ForAll boolean guard)
            throws IOException {
        Path file = Files.createTempFile("round-trip", ".ebb");
        Path csv = Files.createTempFile("round-trip", ".csv");
        try {
            table.save(file);
            List<Object> export = new ArrayList<>(List.of("export", file, "map", "--separator=" + separator));
            List<Object> load = new ArrayList<>(List.of("import", file, "copy", csv));
            load.addAll(List.of("--key-codec", table.keys.name(), "--value-codec", table.values.name()));
            if (guard) {
                export.add("--guard-formulas");
                load.add("--guarded");
            }
            Files.writeString(csv, Ebb.run(export.toArray()).out());
            Ebb imported = Ebb.run(load.toArray());
            assertThat(imported.status()).as(imported.err()).isZero();
            assertThat(imported.err()).doesNotContain("windows-1252", "cannot hold");
            assertThat(Ebb.run("scan", file, "copy", "--hex")).isEqualTo(Ebb.run("scan", file, "map", "--hex"));
        } finally {
            Files.delete(file);
            Files.delete(csv);
        }
    }

    @Provide
    Arbitrary<String> separators() {
        return Arbitraries.of(",", ",", "tab", ";", "|", " ", "#", "e", "1", "'", "§", "\u001F");
    }

    @Provide
    Arbitrary<Table<?, ?>> tables() {
        return Combinators.combine(columns(2), columns(2)).flatAs(RoundTripTest::tablesOf);
    }

    private static <K, V> Arbitrary<Table<?, ?>> tablesOf(Column<K> keys, Column<V> values) {
        return pairs(keys, values)
                .items
                .list()
                .ofMaxSize(60)
                .map(entries -> new Table<>(keys.codec, values.codec, entries));
    }

    private Arbitrary<Column<?>> columns(int depth) {
        Arbitrary<String> texts = Arbitraries.of(PIECES).list().ofMaxSize(3).map(pieces -> String.join("", pieces));
        Arbitrary<Column<?>> strings = Arbitraries.just(new Column<>(Codecs.STRING, texts));
        Arbitrary<Column<?>> others = Arbitraries.of(
                new Column<>(Codecs.LONG, Arbitraries.longs()),
                new Column<>(Codecs.INTEGER, Arbitraries.integers()),
                new Column<>(Codecs.DOUBLE, DoubleTextTest.doubles()),
                new Column<>(
                        Codecs.BYTES, Arbitraries.bytes().array(byte[].class).ofMaxSize(4)),
                new Column<>(Codecs.UUID, Arbitraries.longs().map(bits -> new UUID(bits, ~bits))),
                new Column<>(Codecs.INSTANT, Arbitraries.longs().map(n -> Instant.ofEpochSecond(n >> 9, n & 0xFFFFF))));
        if (depth == 0) {
            return Arbitraries.oneOf(strings, others);
        }
        Arbitrary<Column<?>> pairs =
                Combinators.combine(columns(depth - 1), columns(depth - 1)).as(RoundTripTest::pairs);
        return Arbitraries.oneOf(strings, others, pairs);
    }

    private static <A, B> Column<Pair<A, B>> pairs(Column<A> first, Column<B> second) {
        return new Column<>(
                Codecs.pair(first.codec, second.codec),
                Combinators.combine(first.items, second.items).as(Pair::new));
    }
}
