package dev.ebbstore.cli.map;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ebbstore.Codec;
import dev.ebbstore.Codecs;
import dev.ebbstore.Pair;
import dev.ebbstore.Store;
import dev.ebbstore.cli.Ebb;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The commands read and print records from the stored schema alone. */
class RecordCommandsTest {
    @TempDir
    Path folder;

    private Path file;

    record OrderId(String customer, long number) {}

    record Line(String item, int count) {}

    record Order(LocalDate day, BigDecimal total, List<Line> lines, Optional<String> note) {}

    record Stock(String name, int count, Double weight, List<String> tags) {}

    @BeforeEach
    void save() {
        file = folder.resolve("shop.ebb");
        Order order = new Order(
                LocalDate.of(2026, 1, 31), new BigDecimal("-12.50"), List.of(new Line("tea", 2)), Optional.of("=1+1"));
        try (Store store = Store.builder().open()) {
            var orders = store.map("orders", Codecs.record(OrderId.class), Codecs.record(Order.class))
                    .asConcurrentMap();
            Stream.of(new OrderId("c1", 1), new OrderId("c1", 2), new OrderId("c10", 1), new OrderId("d|e", 3))
                    .forEach(id -> orders.put(id, order));
            store.map("stock", Codecs.LONG, Codecs.evolving(Stock.class))
                    .asConcurrentMap()
                    .put(1L, new Stock("tea\u009B", 3, null, List.of()));
            Codec<Pair<Long, OrderId>> byTime = Codecs.pair(Codecs.reversed(Codecs.LONG), Codecs.record(OrderId.class));
            store.map("latest", byTime, Codecs.LONG)
                    .asConcurrentMap()
                    .putAll(Map.of(
                            new Pair<>(5L, new OrderId("c1", 1)),
                            1L,
                            new Pair<>(5L, new OrderId("c2", 1)),
                            2L,
                            new Pair<>(6L, new OrderId("c1", 2)),
                            3L));
            store.checkpoint(file);
        }
    }

    @Test
    void getAndScanPrintComponentsOrJson() {
        String readable = "{day=2026-01-31, total=-12.50, lines=[{item=tea, count=2}], note==1+1}\n";
        String json =
                "{\"day\":\"2026-01-31\",\"total\":-12.50,\"lines\":[{\"item\":\"tea\",\"count\":2}],\"note\":\"=1+1\"}";
        assertThat(Ebb.run("get", file, "orders", "c1|2", "--records")).isEqualTo(new Ebb(0, readable, ""));
        assertThat(Ebb.run("get", file, "orders", "d\\|e|3", "--json").out()).isEqualTo(json + "\n");
        assertThat(Ebb.run("scan", file, "orders", "--records", "--reverse", "--limit=1")
                        .out())
                .isEqualTo("d\\|e|3\t" + readable);
        assertThat(Ebb.run("scan", file, "orders", "--json", "--limit=1").out())
                .isEqualTo("{\"key\":{\"customer\":\"c1\",\"number\":1},\"value\":" + json + "}\n");
    }

    @Test
    void evolvingValuesNeedNoFlag() {
        assertThat(Ebb.run("scan", file, "stock"))
                .isEqualTo(new Ebb(0, "1\t{name=tea\\x9B, count=3, weight=null, tags=[]}\n", ""));
        assertThat(Ebb.run("get", file, "stock", "1", "--json").out())
                .isEqualTo("{\"name\":\"tea\\u009b\",\"count\":3,\"weight\":null,\"tags\":[]}\n");
        assertThat(Ebb.run("inspect", file).out())
                .contains(Codecs.evolving(Stock.class).name())
                .doesNotContain("shapes of");
    }

    @Test
    void rangesTakeLeadingComponents() {
        assertThat(keys("orders", "--prefix=c1")).containsExactly("c1|1", "c1|2");
        assertThat(keys("orders", "--prefix=c1|2")).containsExactly("c1|2");
        assertThat(keys("orders", "--from=c1|2", "--to=c10")).containsExactly("c1|2", "c10|1");
        assertThat(keys("orders", "--to=c1")).containsExactly("c1|1", "c1|2");
        assertThat(keys("latest", "--prefix=5")).containsExactly("5|c1|1", "5|c2|1");
        assertThat(keys("latest", "--from=6", "--to=5|c1")).containsExactly("6|c1|2", "5|c1|1");
    }

    @Test
    void aKeyThatDoesNotFitNamesTheComponents() {
        assertFails(Ebb.run("get", file, "orders", "c1", "--records"), "is not customer|number");
        assertFails(Ebb.run("scan", file, "orders", "--prefix=c1|1|1", "--records"), "is not customer|number");
        assertFails(Ebb.run("get", file, "orders", "c1|x", "--records"), "number: \"x\" is not a whole number");
        assertThat(Ebb.run("scan", file, "orders", "--records", "--hex").status())
                .isEqualTo(2);
    }

    @Test
    void hexStaysTheDefaultAndNamesTheFlag() {
        Ebb scan = Ebb.run("scan", file, "orders", "--prefix=63310000");
        assertThat(scan.out()).hasLineCount(2).startsWith("633100008000000000000001\t800007ea011f");
        assertThat(scan.err()).contains("--records");
        assertThat(Ebb.run("scan", file, "orders", "--prefix=63310000", "--hex"))
                .isEqualTo(new Ebb(0, scan.out(), ""));
        assertFails(Ebb.run("scan", file, "orders", "--prefix=c1"), "read as text it has some, so give --records");
        assertThat(Ebb.run("scan", file, "orders", "--prefix=ff").status()).isZero();
    }

    @Test
    void exportHasAColumnForEachComponentAndNoFormula() {
        assertThat(Ebb.run("export", file, "orders", "--records").out().lines())
                .startsWith(
                        "key.customer,key.number,value.day,value.total,value.lines,value.note",
                        "\"c1\",1,\"2026-01-31\",-12.50,\"[{\"\"item\"\":\"\"tea\"\",\"\"count\"\":2}]\",\"'=1+1\"");
    }

    @Test
    void aTableMayNameTheComponentsAloneInAnyOrder() throws IOException {
        Ebb run = load("orders", "Orders\nNumber;extra;customer;note;day;total;lines\n7.0;x;c2;; 2026-02-01;−1.0;[]\n");
        assertThat(run.status()).as(run.err()).isZero();
        assertThat(Ebb.run("get", file, "orders", "c2|7", "--records").out())
                .isEqualTo("{day=2026-02-01, total=-1.0, lines=[], note=null}\n");

        run = load("stock", "id,name,weight\n2,\"\",0.30000000000000000001\n3,,\n", "--key=id");
        assertThat(run.err()).contains("no column has \"value.count\", \"value.tags\"", "a double cannot hold");
        assertThat(Ebb.run("scan", file, "stock", "--from=2").out())
                .isEqualTo("2\t{name=, count=0, weight=0.3, tags=[]}\n3\t{name=null, count=0, weight=null, tags=[]}\n");
    }

    @Test
    void anExportLosesItsGuardsEvenAfterItsHeaderWasEdited() throws IOException {
        assertThat(load("stock", "Key,Remark,VALUE.NAME,Value.Count,value.weight,value.tags\n2,x,'=1,0,,[]\n")
                        .status())
                .isZero();
        assertThat(Ebb.run("get", file, "stock", "2").out()).startsWith("{name==1,");
    }

    @Test
    void aTableThatWouldLoseSomethingIsRefused() throws IOException {
        String header = "key,value.name,value.count,value.weight,value.tags";
        assertFails(
                load("stock", "key,nmae,count,weight,tags\n2,a,1,,[]\n"),
                "no column has \"value.name\", and no component is named \"nmae\"");
        assertFails(load("stock", header + ",value.colour\n2,a,1,,[],red\n"), "records have no \"value.colour\"");
        assertFails(load("stock", header + "\n2,a,,,[]\n"), "line 2: count is missing");
        assertFails(load("stock", header + "\n2,a,1,\"1,5\",[]\n"), "line 2: weight: \"1,5\" is not a number");
        assertFails(load("stock", header + "\n2,a,1,,[a]\n"), "line 2: tags: \"[a]\" is not JSON");
        assertFails(load("stock", header + "\n2,a,1,,[] []\n"), "is not JSON");
        assertFails(load("stock", header + "\n2,a,1,," + "[".repeat(50_000) + "\n"), "is not JSON");
        assertFails(load("stock", header + "\n2,a,1,,[]\nTotal,,1,,\n"), "looks like a total");
        String orders = "customer,number,day,total,lines,note\n";
        assertFails(load("orders", orders + "a,1,1/2/2026,1,[],\n"), "day: \"1/2/2026\" is not a valid date");
        assertFails(load("orders", orders + ",1,2026-01-01,1,[],\n"), "the key's customer is missing");
        assertFails(load("orders", orders + "a,1,2026-01-01,1,[],\n".repeat(2)), "\"a|1\" is on line 2 too");
        assertFails(load("orders", "customer,day\na,2026-01-01\n"), "\"key.customer\", \"key.number\"");
        assertFails(load("new", "key,a\n1,2\n", "--value-codec=record(a:integer)"), "\"integer\" is no type");
        assertThat(keys("stock")).containsExactly("1");
    }

    private List<String> keys(String map, String... flags) {
        Ebb run = Ebb.run(Stream.concat(Stream.of("scan", file, map, "--records"), Stream.of(flags))
                .toArray());
        assertThat(run.status()).as(run.err()).isZero();
        return run.out()
                .lines()
                .map(line -> line.substring(0, line.indexOf('\t')))
                .toList();
    }

    private Ebb load(String map, String table, String... flags) throws IOException {
        Path csv = Files.writeString(folder.resolve("table.csv"), table);
        return Ebb.run(Stream.concat(Stream.of("import", file, map, csv), Stream.of(flags))
                .toArray());
    }

    private static void assertFails(Ebb run, String cause) {
        assertThat(run.err()).contains(cause);
        assertThat(run.status()).isEqualTo(1);
    }
}
