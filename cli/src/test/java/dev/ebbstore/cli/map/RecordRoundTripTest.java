package dev.ebbstore.cli.map;

import static org.assertj.core.api.Assertions.assertThat;

import de.siegmar.fastcsv.reader.CsvReader;
import dev.ebbstore.Codec;
import dev.ebbstore.Codecs;
import dev.ebbstore.MapInfo;
import dev.ebbstore.Pair;
import dev.ebbstore.Store;
import dev.ebbstore.cli.Ebb;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.MonthDay;
import java.time.YearMonth;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What export writes for a map of records, import reads back to the same bytes. */
class RecordRoundTripTest {
    private static final List<String> TEXTS = List.of(
            "",
            " ",
            "{}",
            "\\{}",
            "\\N",
            "a|b\\",
            "=1",
            "'=1",
            "'",
            "-1",
            "Total",
            "key.text",
            "\0",
            "a\r\nb",
            "\"",
            ",;\t",
            "\u0085",
            "🌊",
            "null");

    @TempDir
    Path folder;

    enum Label {
        TOTAL,
        SUM
    }

    record Key(String text, Optional<String> more) {}

    record Fixed(
            Label label,
            char c,
            byte[] bytes,
            float f,
            double d,
            BigDecimal exact,
            Optional<Optional<String>> twice,
            List<Key> keys,
            String last) {}

    record Texts(
            String text,
            Optional<String> optional,
            byte[] bytes,
            Character c,
            List<String> list,
            Map<String, String> map,
            Map<Key, Boolean> byKey) {}

    record Others(
            Double d,
            Float f,
            BigInteger big,
            BigDecimal exact,
            UUID id,
            Instant at,
            LocalDate day,
            ZonedDateTime zoned,
            ZoneOffset offset,
            YearMonth month,
            MonthDay birthday,
            Duration time,
            Set<Label> labels,
            double[] doubles,
            char[] chars,
            Optional<Key> key) {}

    sealed interface Event {
        record Opened(int what, Event2 inner) implements Event {}

        record Closed(List<String> what) implements Event {}

        record Idle() implements Event {}
    }

    sealed interface Event2 {
        record Only(long n) implements Event2 {}
    }

    record Before(String name, int age, List<Before2> parts) {}

    record Before2(int a) {}

    record After(List<After2> parts, String name, boolean active) {}

    record After2(int a, long b) {}

    record Absent(Optional<Integer> number) {}

    record Nothing() {}

    @Test
    void fixedRecords() throws IOException {
        assertRoundTrip(store -> TEXTS.forEach(text -> {
            Key key = new Key(text, Optional.of(text));
            Fixed value = new Fixed(
                    Label.TOTAL,
                    (text + '\uD800').charAt(0),
                    new byte[text.length()],
                    -0f,
                    Double.NEGATIVE_INFINITY,
                    new BigDecimal("1.50E+7"),
                    Optional.of(Optional.empty()),
                    List.of(key),
                    text);
            put(store, Codecs.record(Key.class), key, Codecs.record(Fixed.class), value);
            put(store, Codecs.record(Key.class), new Key(text, Optional.empty()), Codecs.record(Fixed.class), value);
        }));
    }

    @Test
    void nullsAndTextsOfEvolvingValues() throws IOException {
        assertRoundTrip(store -> {
            Codec<Texts> codec = Codecs.evolving(Texts.class);
            put(store, Codecs.STRING, "nulls", codec, new Texts(null, null, null, null, null, null, null));
            put(
                    store,
                    Codecs.STRING,
                    "empty",
                    codec,
                    new Texts("", Optional.empty(), new byte[0], ' ', List.of(), Map.of(), Map.of()));
            for (String text : TEXTS) {
                Map<Key, Boolean> byKey = Map.of(new Key(text, null), true);
                put(
                        store,
                        Codecs.STRING,
                        text,
                        codec,
                        new Texts(
                                text,
                                Optional.of(text),
                                new byte[] {-1},
                                (text + '\uDC00').charAt(0),
                                Arrays.asList(text, null),
                                Collections.singletonMap(text, null),
                                byKey));
            }
        });
    }

    @Test
    void numbersAndTimes() throws IOException {
        assertRoundTrip(store -> {
            long key = -2;
            for (double d : new double[] {Double.NaN, Double.NEGATIVE_INFINITY, -0.0, 1e300, 1e-40, Double.MIN_VALUE}) {
                ZonedDateTime repeatedHour = ZonedDateTime.of(2026, 10, 25, 2, 30, 0, 1, ZoneId.of("Europe/Berlin"))
                        .withLaterOffsetAtOverlap();
                put(
                        store,
                        Codecs.LONG,
                        key++,
                        Codecs.evolving(Others.class),
                        new Others(
                                d,
                                (float) d,
                                BigInteger.TEN.pow(1200).negate(),
                                new BigDecimal("0E-9"),
                                new UUID(1, 2),
                                Instant.MAX,
                                LocalDate.MIN,
                                repeatedHour,
                                ZoneOffset.ofHours(1),
                                YearMonth.of(12345, 1),
                                MonthDay.of(2, 29),
                                Duration.ofNanos(-1),
                                Set.of(Label.SUM),
                                new double[] {d},
                                "🌊".toCharArray(),
                                key % 2 == 0 ? null : Optional.of(new Key(null, null))));
            }
        });
    }

    @Test
    void casesOfASealedType() throws IOException {
        assertRoundTrip(store -> {
            Codec<Pair<Key, Long>> keys = Codecs.pair(Codecs.record(Key.class), Codecs.reversed(Codecs.LONG));
            long number = 0;
            for (Event event : List.of(
                    new Event.Opened(-1, new Event2.Only(2)), new Event.Closed(List.of("a")), new Event.Idle())) {
                put(
                        store,
                        keys,
                        new Pair<>(new Key("=a|\\", Optional.empty()), number++),
                        Codecs.evolving(Event.class),
                        event);
            }
        });
    }

    @Test
    void entriesOfSeveralShapes() throws IOException {
        assertRoundTrip(store -> {
            put(store, Codecs.LONG, 1L, Codecs.evolving(Before.class), new Before("Ann", 41, List.of(new Before2(1))));
            put(store, Codecs.LONG, 2L, Codecs.evolving(After.class), new After(List.of(new After2(1, 2)), null, true));
        });
    }

    @Test
    void anEntryWhoseCellsAreAllEmpty() throws IOException {
        Absent absent = new Absent(Optional.empty());
        assertRoundTrip(store -> put(store, Codecs.record(Absent.class), absent, Codecs.record(Absent.class), absent));
        assertRoundTrip(store ->
                put(store, Codecs.record(Absent.class), absent, Codecs.evolving(Nothing.class), new Nothing()));
    }

    private static <K, V> void put(Store store, Codec<K> keys, K key, Codec<V> values, V value) {
        store.map("map", keys, values).asConcurrentMap().put(key, value);
    }

    private void assertRoundTrip(Consumer<Store> fill) throws IOException {
        Path file = folder.resolve("store.ebb");
        MapInfo map;
        try (Store store = Store.builder().open()) {
            fill.accept(store);
            store.checkpoint(file);
            map = store.read(now -> now.maps().get(0));
        }
        Ebb bytes = Ebb.run("scan", file, "map", "--hex");
        for (char separator : new char[] {',', '.'}) {
            Ebb export = Ebb.run(
                    "export",
                    file,
                    "map",
                    "--records",
                    "--separator=" + separator,
                    "--guard-formulas=" + (separator == '.'));
            CsvReader.builder()
                    .fieldSeparator(separator)
                    .ofCsvRecord(export.out())
                    .forEach(row ->
                            assertThat(row.getFields()).noneMatch(cell -> cell.matches("(?s)\\s*([=+@]|-\\D).*")));
            Path csv = Files.writeString(folder.resolve("table.csv"), export.out());
            Ebb imported = Ebb.run(
                    "import",
                    file,
                    "copy",
                    csv,
                    "--replace",
                    "--key-codec",
                    map.keyCodec(),
                    "--value-codec",
                    map.valueCodec());
            assertThat(imported.err()).as(export.out()).isEmpty();
            assertThat(Ebb.run("scan", file, "copy", "--hex")).isEqualTo(bytes);
        }
    }
}
