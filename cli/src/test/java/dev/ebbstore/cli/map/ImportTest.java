package dev.ebbstore.cli.map;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ebbstore.cli.Ebb;
import dev.ebbstore.cli.form.JsonText;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A table is read rightly, or refused, or read with a note that says what was assumed. */
class ImportTest {
    @TempDir
    Path folder;

    @Test
    void aTableWithoutAHeaderHasItsColumnsByNumber() throws IOException {
        assertImports("7,70\n2,1\n8,80\n", "2\t1\n7\t70\n8\t80\n", "", "--no-header");
        assertImports("x;a, b;1\ny;c;2\n", "1\ta, b\n2\tc\n", "", "--no-header", "--key=3", "--value=2");
        assertImports("sep=;\na;1,5\nb;2,5\n", "a\t1,5\nb\t2,5\n", "", "--no-header");
        assertImports("\"Open title\nid\tn\na\t1\n", "a\t1\n", "", "--no-header", "--skip-lines=2");
        assertImports("id,n\na,1\n", "a\t1\nid\tn\n", "if it is a header, give --skip-lines 1", "--no-header");
        assertImports("a;b,1\n\"c\",2\n", "a;b\t1\nc\t2\n", "", "--no-header");
        assertRefused("a;1,5\nb;2,5\n", "choose with --separator", "--no-header");
        assertRefused("Title\na,1\n", "line 1: the row has 1 cell, and so no column 2", "--no-header");
        assertRefused(
                "T\na,1\nb,2,5\n", "line 3: the row has 3 cells and the first row 2", "--no-header", "--skip-lines=1");
        assertRefused("a,1\n", "must be a column's number, from 1", "--no-header", "--key=0");
        assertRefused("a,1\n", "the file ends sooner", "--no-header", "--skip-lines=2");
    }

    @Test
    void aRowOfDataIsNotTakenForTheHeader() throws IOException {
        for (String table :
                List.of("7,70\n2,1\n8,80\n", "1,2\n3,4\n", "1,2\n", "a,b\n1,2\nc,d\n", "x,1,2\ny,3,4\n", "7,70\n")) {
            assertRefused(table, "--no-header", "--key=1", "--value=2");
        }
        assertRefused("7,70\n0,1\n8,80\n", "line 1: \"7,70\" looks like data", "--key=0", "--value=1");
        assertRefused("a,1\nkey,value\nz,2\n", "--skip-lines 1");
        assertRefused("a,x\nb,y\nkey,value\n", "line 2: \"b,y\" looks like data");
        assertImports("a,1\nkey,value\nz,2\n", "z\t2\n", "", "--skip-lines=1");
    }

    @Test
    void titlesAndNumericNamesStillMakeAHeader() throws IOException {
        assertImports("Stock\nkey,value\na,1\n", "a\t1\n", "");
        assertImports("Stock, 2026\nkey,value\na,1\n", "a\t1\n", "left out 1 row above the header on line 2");
        assertImports("Year,2026\n\nkey,value\na,1\n", "a\t1\n", "starting with \"Year,2026\"");
        assertImports("town,1,2\nKiel,5,6\n", "Kiel\t6\n", "", "--key=town", "--value=2");
        assertImports("2025,2026\n5,6\n", "5\t6\n", "is taken as the header", "--key=2025", "--value=2026");
        assertImports("1,2\nKiel,6\n", "Kiel\t6\n", "is taken as the header", "--key=1", "--value=2");
    }

    @Test
    void namesOrWidthsSettleWhichRowIsTheHeader() throws IOException {
        String[] named = {"--key=Date", "--value=Amount"};
        String left = "left out 1 row above the header";
        assertImports(
                "Account;12345678\nDate;Amount;Text\n2024-01-02;12,50;Shop\n", "2024-01-02\t12,50\n", left, named);
        assertImports("Account,1\nkey,value,text\na,2,Shop\n", "a\t2\n", left);
        assertImports("Account,1,2024,EUR\nkey,value\na,2\n", "a\t2\n", left);
        assertImports("Payments, by day\nDate,Amount\n", "", left, named);
        assertImports("Payments, by day\nkey,value\n", "", left);
        String longCell = "x".repeat(70_000);
        assertImports("Payments, by day\nkey,value\na," + longCell + "\n", "a\t" + longCell + "\n", left);
        assertImports("Year,2024\nDate,Amount\nMay,5\n", "May\t5\n", left, named);
        assertImports("Year,2024\nMonth,5\nDate,Amount\nMay,5\n", "May\t5\n", "left out 2 rows", named);
        assertRefused("April,1\nAugust,2\nDate,Amount\nMay,5\n", "line 2: \"August,2\" looks like data", named);
        assertRefused("b,1\na,2\n".repeat(6) + "Date,Amount\n", "line 12: \"a,2\" looks like data", named);
    }

    @Test
    void aMistypedCodecDoesNotMakeHexOfNumbers() throws IOException {
        for (String name : List.of("Long", "integer", "DOUBLE", " long", "lnog", "decimal", "pair(long)")) {
            assertRefused("key,value\n10,4321\n12,30\n", "is no built-in codec", "--value-codec=" + name);
            assertRefused("key,value\n10,4321\n12,30\n", "is no built-in codec", "--key-codec=" + name);
        }
        for (String name :
                List.of("pair(string,Long)", "pair(string, long)", "Pair(string,long)", "pair(string,num)")) {
            assertRefused("key,value\na,x|10\n", "is no built-in codec", "--value-codec=" + name);
        }
        assertRefused("key,value\na,cafe\n", "you may mean string", "--value-codec=String");
    }

    @Test
    void aCodecOfTheUsersOwnHasCellsInHex() throws IOException {
        assertImports("key,value\na,10\nb,0A\n", "a\t10\nb\t0a\n", "read as hex", "--value-codec=money");
        assertImports("key,value\na,0001\n", "a\t0001\n", "read as hex", "--value-codec=money");
        assertImports("key,value\n61,10\n", "a\t10\n", "read as hex", "--value-codec=integer", "--hex");
        assertImports("key,value\na,x|10\n", "a\tx|10\n", "", "--value-codec=pair(string,custom:integer)");
        assertThat(Ebb.run("inspect", file()).out()).contains(" pair(string,integer) ");
    }

    @Test
    void anUnknownAggregateIsRefusedOrNoted() throws IOException {
        for (String name : List.of("avg", "SUM", "Max", "minimum", "count")) {
            assertRefused("key,value\na,1\n", "they are sum, min and max", "--aggregate=" + name);
        }
        assertImports("key,value\na,1\n", "a\t1\n", "\"xor\" is no built-in aggregate", "--aggregate=xor");
        assertImports("key,value\na,1\n", "a\t1\n", "", "--aggregate=custom:avg");
        assertThat(Ebb.run("inspect", file()).out()).contains(" avg ");
    }

    @Test
    void doublesHaveNoExponentAndLostDigitsAreNoted() throws IOException {
        String doubles = "--value-codec=double";
        assertImports(
                "key,value\na,25000000\nb,0.00025\nc,0.10000000000000001\nd,-1e23\ne,0.00\n",
                "a\t25000000.0\nb\t0.00025\nc\t0.1\nd\t" + JsonText.write(-1e23) + "\ne\t0.0\n",
                "",
                doubles);
        assertImports("key,value\na,9007199254740993\n", "a\t9007199254740992.0\n", "line 2: a double cannot", doubles);
        assertImports("key,value\na,1e-400\nb,1e-9999999999\n", "a\t0.0\nb\t0.0\n", "2 cells in all", doubles);
        assertImports("key,value\na,1|1e-400\n", "a\t1|0.0\n", "cannot hold", "--value-codec=pair(int,double)");
    }

    @Test
    void otherToolsSpellingsOfNumbersAndTimesAreRead() throws IOException {
        assertImports(
                "key,value\n−1,−2.5\n2,-inf\n3,nan\n",
                "-1\t-2.5\n2\t-Infinity\n3\tNaN\n",
                "",
                "--key-codec=int",
                "--value-codec=double");
        for (String time : List.of("2026-01-31 09:30:00Z", "2026-01-31 10:30:00+01", "2026-01-31T04:00:00-0530")) {
            assertImports("key,value\na," + time, "a\t2026-01-31T09:30:00Z\n", "", "--value-codec=instant");
        }
        for (String local : List.of("2026-01-31", "2026-01-31 09:30:00")) {
            assertRefused("key,value\na," + local, "a time with its zone", "--value-codec=instant");
        }
    }

    @Test
    void aMisplacedQuoteNamesItsLine() throws IOException {
        for (String separator : List.of(",", "\t")) {
            String start = "key,value\na,1\n\"b\nb\",\"2\n".replace(",", separator);
            assertRefused(start + "c\n", "line 4: a quote opens here and is never closed");
            assertRefused(start + "\"c\"\n", "line 4: a quote opens here, and the next one does not end the cell");
            assertRefused(start + "c\"\n", "line 3: a quote opens here and is not closed within 2", "--max-cell=2");
        }
        assertImports("key,value\na,\"1\n2\"\nb,long\n", "a\t1\\x0A2\nb\tlong\n", "", "--max-cell=3");
    }

    @Test
    void zerosThatACrashLeftAreNoText() throws IOException {
        assertRefused("key,value\r\na,1\0\0\0\0", "line 2: a NUL character");
    }

    @Test
    void guardsThatStayAreNoted() throws IOException {
        assertImports("\"key\",\"value\"\r\n\"a\",\"'=1\"\r\n", "a\t'=1\n", "give --guarded");
    }

    private void assertImports(String table, String entries, String note, String... flags) throws IOException {
        Ebb run = importIntoNewFile(table, flags);
        assertThat(run.status()).as(run.err()).isZero();
        assertThat(run.err()).contains(note);
        assertThat(run.err().isEmpty()).as(run.err()).isEqualTo(note.isEmpty());
        assertThat(Ebb.run("scan", file(), "map").out()).isEqualTo(entries);
    }

    private void assertRefused(String table, String cause, String... flags) throws IOException {
        Ebb run = importIntoNewFile(table, flags);
        assertThat(run.status()).as(table + run.err()).isIn(1, 2);
        assertThat(run.err()).contains(cause);
        assertThat(file()).doesNotExist();
    }

    private Ebb importIntoNewFile(String table, String... flags) throws IOException {
        Files.deleteIfExists(file());
        Path path = Files.writeString(folder.resolve("table.csv"), table);
        return Ebb.run(Stream.concat(Stream.of("import", file(), "map", path), Stream.of(flags))
                .toArray());
    }

    private Path file() {
        return folder.resolve("store.ebb");
    }
}
