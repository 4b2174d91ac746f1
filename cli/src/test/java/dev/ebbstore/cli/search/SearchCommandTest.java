package dev.ebbstore.cli.search;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ebbstore.cli.Ebb;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SearchCommandTest {
    private static final String TEXT = "\nThe tide, the CAFÉ\n% \nebb\ttide\n \ntide and tide\n%\n%\ncafé";

    @TempDir
    private Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16", "UTF-16LE", "windows-1252"})
    void everyEncodingAndLineEndGivesTheSameAnswers(String encoding) throws IOException {
        for (String lineEnd : List.of("\n", "\r\n", "\r")) {
            Path file = Files.writeString(folder.resolve("a"), TEXT.replace("\n", lineEnd), Charset.forName(encoding));

            assertThat(search(file, "--separator=%", "-q", "Café OR tide", "-q", "tide café", "-q", "flood"))
                    .containsExactly(
                            "café OR tide:",
                            "3  a:4  ebb tide",
                            "2  a:2  The tide, the CAFÉ",
                            "1  a:9  café",
                            "tide AND café:",
                            "2  a:2  The tide, the CAFÉ",
                            "flood: no match");
        }
    }

    @ParameterizedTest
    @CsvSource({"file,4  a:2", "paragraph,2  a:2|2  a:6", "line,2  a:6|1  a:2"})
    void theUnitDecidesWhatADocumentIs(String unit, String expected) throws IOException {
        List<String> lines = search(write("a", TEXT), "--by", unit, "--top=2", "--any", "-q", "tide flood");

        assertThat(lines.stream().skip(1).map(line -> line.substring(0, 6))).containsExactly(expected.split("\\|"));
    }

    @Test
    void aQueryThatTheLocaleMangledIsRefusedAndNotAnswered() throws IOException {
        Ebb run = Ebb.run("search", write("a", TEXT), "-q", "caf\uFFFD\uFFFD");

        assertThat(run.status()).isEqualTo(2);
        assertThat(run.err()).contains("is not text in this locale", "LC_ALL");
    }

    @Test
    void aFileWithoutQueriesIsRefused() throws IOException {
        Ebb run = Ebb.run("search", write("a", TEXT), "--queries", write("queries", "\n"));

        assertThat(run.status()).isEqualTo(1);
        assertThat(run.err()).contains("queries has no query");
    }

    @Test
    void aLongLineStaysOneDocumentAndItsWordsStayWhole() throws IOException {
        String cutInAPair = " ".repeat(DocumentReader.MAX_PIECE - 2) + "a𝐱b";

        assertThat(search(write("a", "tide ".repeat(5000) + "\n" + cutInAPair), "--by=line", "-q", "tide OR a𝐱b"))
                .endsWith("5000  a:1  " + "tide ".repeat(12) + "...", "1  a:2  a");
    }

    @Test
    void aFolderIsReadOnceWithoutWhatIsHiddenOrNotText() throws IOException {
        Files.createSymbolicLink(folder.resolve("link"), write("deep/er/a", "tide \033[2J"));
        Files.createSymbolicLink(folder.resolve("loop"), folder);
        write(".git/b", "tide");
        Path spoiled = write("spoiled", "tide\n" + "filler ".repeat(20_000) + "\0");

        Ebb result = Ebb.run("search", folder, "--by=line", "-q", "tide");

        assertThat(lines(result)).containsExactly("tide:", "1  deep/er/a:1  tide \\x1B[2J");
        assertThat(result.err()).contains("skipped " + spoiled + ": line 2", "Indexed 1 document from 1 file.");
        assertThat(Ebb.run("search", folder, spoiled, "-q", "tide").status()).isEqualTo(1);
    }

    @Test
    void readsQueriesFromAFileOrFromStandardInput() throws IOException {
        Path file = write("a", "café");
        Path queries = Files.writeString(folder.resolve("q"), "café\r\n\r\n", UTF_16);
        assertThat(search(file, "--queries", queries)).containsExactly("café:", "1  a:1  café");

        InputStream original = System.in;
        try {
            System.setIn(new ByteArrayInputStream("?!\n\ncafé\n".getBytes(UTF_8)));
            Ebb result = Ebb.run("search", file);
            assertThat(result.status()).isEqualTo(1);
            assertThat(result.err()).contains("'?!' has no word");
            assertThat(lines(result)).containsExactly("café:", "1  a:1  café");

            System.setIn(Files.newInputStream(queries));
            assertThat(Ebb.run("search", file).err()).contains("not UTF-8", "--queries");
        } finally {
            System.setIn(original);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "missing,-qa,1,missing: no such file",
        ".,-qa AND b OR c,1,both AND and OR",
        ".,--top=0,2,--top is 0",
        ".,--by=page,2,page",
        "-,--any,2,both the text and the queries"
    })
    void misuseIsNamed(String path, String option, int status, String message) {
        Ebb result = Ebb.run("search", path, option);

        assertThat(result.status()).isEqualTo(status);
        assertThat(result.err()).contains(message).doesNotContain("Indexed");
    }

    private Path write(String name, String text) throws IOException {
        Files.createDirectories(folder.resolve(name).getParent());
        return Files.writeString(folder.resolve(name), text);
    }

    private List<String> search(Object... options) {
        Object[] args = new Object[options.length + 1];
        args[0] = "search";
        System.arraycopy(options, 0, args, 1, options.length);
        Ebb result = Ebb.run(args);
        assertThat(result.status()).as(result.err()).isZero();
        return lines(result);
    }

    private List<String> lines(Ebb result) {
        return result.out().replace(folder + "/", "").lines().map(String::strip).toList();
    }
}
