package dev.ebbstore.cli.map;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.ebbstore.Aggregate;
import dev.ebbstore.Codec;
import dev.ebbstore.Codecs;
import dev.ebbstore.LongMap;
import dev.ebbstore.OrderedMap;
import dev.ebbstore.Pair;
import dev.ebbstore.Snapshot;
import dev.ebbstore.Store;
import dev.ebbstore.cli.Ebb;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CheckpointCommandsTest {
    private static final List<String> AWKWARD = List.of(
            "",
            " ",
            "key",
            "a,b",
            "\"q\" ",
            " \"q\"",
            "x\r\ny\rz\n",
            "\t",
            "=1+1",
            "'=1",
            "'",
            " @a",
            "#c",
            "\uFEFF",
            "é🌊");

    @TempDir
    Path folder;

    private Path file;
    private Path table;

    @BeforeEach
    void nameTheFiles() {
        file = folder.resolve("store.ebb");
        table = folder.resolve("table.csv");
    }

    @Test
    void importsAndThenInspectsVerifiesGetsAndScans() throws IOException {
        assertThat(importText("key,value\n3,30\n-1,10\n2,20\n", "--key-codec=long", "--aggregate=sum"))
                .isEqualTo(new Ebb(0, "Imported 3 keys into \"map\".\n", ""));
        assertThat(Ebb.run("inspect", file).out()).containsPattern("map +LongMap +long +long +sum +3\n");
        assertThat(succeed("verify", file)).isEqualTo(file + ": OK, 3 keys in 1 map\n");
        assertThat(succeed("get", file, "map", -1)).isEqualTo("10\n");
        assertThat(succeed("scan", file, "map", "--to=2", "--reverse", "--limit=1"))
                .isEqualTo("2\t20\n");
        importText("key,value\n4,40\n3,31\n");
        assertThat(succeed("scan", file, "map", "--from=3")).isEqualTo("3\t31\n4\t40\n");
        importText("key,value\n5,50\n", "--replace");
        assertThat(succeed("export", file, "map")).isEqualTo("key,value\r\n5,50\r\n");
    }

    @Test
    void keysAndNamesMayStartWithADash() throws IOException {
        Files.writeString(table, "key,value\n--hex,0\n-V8,1\n-h,2\n-h2,3\n-x,4\n");
        succeed("import", file, "-Vmap", table);
        assertThat(succeed("get", file, "-Vmap", "-V8")).isEqualTo("1\n");
        assertThat(succeed("get", file, "-Vmap", "-h2")).isEqualTo("3\n");
        assertThat(succeed("get", file, "-Vmap", "-x")).isEqualTo("4\n");
        assertThat(succeed("get", file, "-Vmap", "--", "-h")).isEqualTo("2\n");
        assertThat(succeed("get", file, "-Vmap", "--", "--hex")).isEqualTo("0\n");
        assertThat(succeed("scan", file, "-Vmap", "--from", "-h2", "--to=-h2")).isEqualTo("-h2\t3\n");
        assertThat(succeed("scan", file, "-Vmap", "--prefix=--h")).isEqualTo("--hex\t0\n");
        assertThat(succeed("search", table, "-q", "-V8", "-qh2")).contains("v8:", "h2:");
        assertThat(succeed("get", "-h")).startsWith("Usage: ebb get");
        assertThat(Ebb.run("scan", file, "-Vmap", "--from", "--reverse").err()).contains("Expected parameter");
        assertThat(Ebb.run("import", file, "--replce", table).err()).contains("Unknown option: '--replce'");
        assertThat(Ebb.run("export", file, "-Vmap", "--hx").err()).contains("Unknown option: '--hx'");
        assertThat(Ebb.run("search", table, "-V8").status()).isEqualTo(2);
        assertThat(Ebb.run("-V8").status()).isEqualTo(2);
    }

    @Test
    void mistakesGetOneLine() throws IOException {
        importText("key,value\n1,2\n", "--key-codec=long");
        assertFails(Ebb.run("get", file, "map", 2), "has no key \"2\"");
        assertFails(Ebb.run("get", file, "map", "x"), "\"x\" is not a whole number");
        assertFails(Ebb.run("get", file, "other", 1), "no map \"other\"");
        assertFails(Ebb.run("scan", file, "map", "--prefix=1"), "--prefix needs keys that are text");
        assertFails(Ebb.run("inspect", folder.resolve("missing")), "no such file");
        assertFails(Ebb.run("import", table, "map", table), "magic number");
        assertFails(Ebb.run("import", file, "", table), "A map name must have");
        assertFails(importText("key,value\n", "--key-codec=int"), "was made with long");
        Files.write(file, Arrays.copyOf(Files.readAllBytes(file), 30));
        assertFails(Ebb.run("verify", file), "is truncated");
        assertThat(Ebb.run("scan", file, "map", "--limit=-1").status()).isEqualTo(2);
    }

    @Test
    void takesFilesAsSpreadsheetsSaveThem() throws IOException {
        List<byte[]> saved = List.of(
                "\uFEFFName,Town\r\nJosé,\"Köln, Süd\"\r\n".getBytes(UTF_8),
                "sep=;\r\nName;Town\r\nJosé;Köln, Süd".getBytes(Charset.forName("windows-1252")),
                "Name\tTown\r\nJosé\tKöln, Süd\r\n".getBytes(UTF_16),
                "Staff, by town\r\r,,\r TOWN ,name,\r\"Köln, Süd\",José,\r,,\r".getBytes(UTF_8));
        for (byte[] bytes : saved) {
            Files.write(table, bytes);
            succeed("import", file, "map", table, "--key=Name", "--value=Town", "--replace");
            assertThat(succeed("scan", file, "map", "--prefix=Jo")).isEqualTo("José\tKöln, Süd\n");
        }
    }

    @Test
    void aBadRowNamesItsLineAndChangesNothing() throws IOException {
        importText("key,value\nold,1\n", "--value-codec=double");
        byte[] before = Files.readAllBytes(file);
        Map<String, String> faults = Map.of(
                "c,\"1,5\"",
                "line 4: \"1,5\" is not a number",
                "c,1d",
                "line 4: \"1d\" is not a number",
                "c",
                "line 4: the row has 1 cell and the header 2",
                "c,1,5",
                "line 4: the row has 3 cells",
                ",1",
                "line 4: the key is missing",
                "c,\"1\nd,2",
                "line 4",
                "k".repeat(4097) + ",1",
                "line 4: A key may have at most 4,096 bytes");
        for (Map.Entry<String, String> fault : faults.entrySet()) {
            assertFails(importText("key,value\n\"a\nb\",1\n" + fault.getKey() + "\n", "--replace"), fault.getValue());
        }
        assertFails(importText("id;price\n"), "the likeliest has \"id\", \"price\"");
        assertThat(file).hasBinaryContent(before);
    }

    @Test
    void aWholeNumberMayHaveAZeroFractionThatCannotBeThousands() throws IOException {
        importText("key,value\n1.0,-1200.00\n", "--key-codec=int", "--value-codec=long");
        assertThat(succeed("scan", file, "map")).isEqualTo("1\t-1200\n");
        for (String doubtful : List.of("1.000", "1.5", "1.0.0", ".0", "1.2E+15")) {
            assertFails(importText("key,value\n2," + doubtful), "\"" + doubtful + "\" is not a whole number");
        }
    }

    @Test
    void duplicateKeysAreReported() throws IOException {
        String text = "key,value\n1,a\n2,b\n01,c\n";
        Ebb refused = importText(text, "--key-codec=int");
        assertThat(refused.status()).isEqualTo(1);
        assertThat(refused.err()).contains("line 4: the key \"01\" is on line 2 too", "nothing was imported");
        assertThat(file).doesNotExist();
        assertThat(importText(text, "--key-codec=int", "--duplicates=first").err())
                .contains("line 4", "the first");
        assertThat(succeed("get", file, "map", 1)).isEqualTo("a\n");
        importText(text, "--duplicates=last");
        assertThat(succeed("get", file, "map", 1)).isEqualTo("c\n");
    }

    @Test
    void aLastRowLabelledAsATotalIsImportedOnlyOnRequest() throws IOException {
        for (String total : List.of("Total,3", "GRAND TOTAL:,3\n,\n", " Summe ,", "Total")) {
            String text = "key,value\nsum,1\ntotal,2\n" + total;
            assertFails(importText(text), "line 4: the last row looks like a total; choose with --total-row");
            importText(text, "--total-row=skip", "--replace");
            assertThat(succeed("scan", file, "map")).isEqualTo("sum\t1\ntotal\t2\n");
        }
        importText("key,value\nTotal,3\n", "--total-row=keep");
        assertThat(succeed("get", file, "map", "Total")).isEqualTo("3\n");
        assertThat(importText("key,value\nTotal Recall,total\n").status()).isZero();
        assertFails(importText("town,key,value\nKiel,a,1\nTotal,,1\n"), "looks like a total");
        assertFails(importText("\"Key\",\"Value\"\n\"Total\",\"1\"\n"), "looks like a total");
    }

    @Test
    void theHeaderOfASecondExportIsNoEntry() throws IOException {
        assertFails(importText("key,value\na,1\nkey,value\nb,2\n"), "line 3: the header stands here again");
        importText("key,value\n\"key\",value\n");
        assertThat(succeed("export", file, "map")).isEqualTo("key,value\r\n\"key\",value\r\n");
    }

    @Test
    void exportThenImportLosesNothing() throws IOException {
        assertRoundTrip(Codecs.STRING, List.of("a", "total"));
        for (String separator : List.of(",", "tab")) {
            assertRoundTrip(Codecs.STRING, AWKWARD, List.of("--separator=" + separator), List.of());
        }
        assertRoundTrip(Codecs.STRING, AWKWARD, List.of("--guard-formulas"), List.of("--guarded"));
        assertThat(Files.readString(table)).contains("\"'=1+1\"", "\"''=1\"", "\"' @a\"", "\"'\t\"");
        assertRoundTrip(Codecs.STRING, List.of("a\0b"), List.of("--hex"), List.of("--hex"));
        assertRoundTrip(Codecs.LONG, List.of(Long.MIN_VALUE, 0L));
        assertRoundTrip(Codecs.INTEGER, List.of(Integer.MIN_VALUE, 0));
        assertRoundTrip(Codecs.DOUBLE, List.of(-0.0, 0.1, Double.NaN, Double.MIN_VALUE, Double.NEGATIVE_INFINITY));
        assertRoundTrip(Codecs.UUID, List.of(new UUID(-1, 5)));
        assertRoundTrip(Codecs.INSTANT, List.of(Instant.MIN, Instant.MAX, Instant.EPOCH));
        assertRoundTrip(Codecs.BYTES, List.of(new byte[0], new byte[] {0, -1}));
        assertRoundTrip(
                Codecs.pair(Codecs.pair(Codecs.STRING, Codecs.BYTES), Codecs.STRING),
                List.of(new Pair<>(new Pair<>("a|\\", new byte[] {0}), "|\\|")));
    }

    @Test
    void aUsersAggregateAndAnIndexSurviveAnImport() throws IOException {
        Aggregate bits = Aggregate.of("bits", 0, (left, right) -> left | right);
        try (Store store = Store.builder().open()) {
            LongMap flags = store.longMap("flags", bits);
            store.invertedIndex("index");
            store.write(tx -> flags.put(tx, 1, 5));
            store.checkpoint(file);
        }
        importText("key,value\n2,3\n");
        succeed("import", file, "flags", table);
        assertThat(succeed("export", file, "flags")).isEqualTo("key,value\r\n1,5\r\n2,3\r\n");
        assertFails(Ebb.run("scan", file, "index"), "is an inverted index");
        try (Store store = Store.builder().restore(file);
                Snapshot now = store.snapshot()) {
            assertThat(store.longMap("flags", bits).aggregate(now)).isEqualTo(7);
        }
    }

    @Test
    void theRegistryOfNetworkVendorsComesOutAsItWentIn() throws IOException {
        Path registry = Path.of("/usr/share/ieee-data/oui.csv");
        assumeTrue(Files.exists(registry), "needs Debian's ieee-data");
        succeed(
                "import",
                file,
                "oui",
                registry,
                "--key=Assignment",
                "--value=Organization Address",
                "--duplicates=last");
        Map<String, String> expected = columns(Files.readString(registry), 1, 3);
        assertThat(expected).hasSizeGreaterThan(30_000);
        assertThat(columns(succeed("export", file, "oui"), 0, 1).equals(expected))
                .isTrue();
    }

    /** RFC 4180 by a pattern, so that FastCSV is not checked against itself. */
    private static Map<String, String> columns(String csv, int key, int value) {
        Matcher cell = Pattern.compile("\\G(?:\"((?:[^\"]++|\"\")*+)\"|([^,\r\n]*+))(,|\r?\n)")
                .matcher(csv);
        Map<String, String> columns = new HashMap<>();
        List<String> row = new ArrayList<>();
        for (boolean isHeader = true; cell.find(); ) {
            row.add(cell.group(1) == null ? cell.group(2) : cell.group(1).replace("\"\"", "\""));
            if (!cell.group(3).equals(",")) {
                if (!isHeader) {
                    columns.put(row.get(key), row.get(value));
                }
                isHeader = false;
                row.clear();
            }
        }
        return columns;
    }

    private <T> void assertRoundTrip(Codec<T> codec, List<T> items) throws IOException {
        assertRoundTrip(codec, items, List.of(), List.of());
    }

    /** Imports into the emptied map, and into a new one. */
    private <T> void assertRoundTrip(Codec<T> codec, List<T> items, List<String> exportFlags, List<String> importFlags)
            throws IOException {
        try (Store store = Store.builder().open()) {
            OrderedMap<T, T> map = store.map("map", codec, codec);
            store.write(tx -> items.forEach(item -> map.put(tx, item, item)));
            store.checkpoint(file);
        }
        Files.writeString(table, succeed(with(exportFlags, "export", file, "map")));
        String encoded = succeed("scan", file, "map", "--hex");
        assertThat(encoded).hasLineCount(items.size());
        succeed(with(importFlags, "import", file, "map", table, "--replace"));
        String name = codec.name();
        succeed(with(importFlags, "import", file, "new", table, "--key-codec", name, "--value-codec", name));
        assertThat(succeed("scan", file, "map", "--hex")).isEqualTo(encoded);
        assertThat(succeed("scan", file, "new", "--hex")).isEqualTo(encoded);
    }

    private Ebb importText(String text, String... flags) throws IOException {
        return Ebb.run(with(List.of(flags), "import", file, "map", Files.writeString(table, text)));
    }

    private static Object[] with(List<String> flags, Object... arguments) {
        return Stream.concat(Stream.of(arguments), flags.stream()).toArray();
    }

    private static String succeed(Object... arguments) {
        Ebb run = Ebb.run(arguments);
        assertThat(run.status()).as(run.err()).isZero();
        return run.out();
    }

    private static void assertFails(Ebb run, String cause) {
        assertThat(run.err()).startsWith("ebb: ").contains(cause).hasLineCount(1);
        assertThat(run.status()).isEqualTo(1);
    }
}
