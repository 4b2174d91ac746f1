package dev.ebbstore.cli.text;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.text.Normalizer;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WordReaderTest {
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '"',
            value = {
                "The tide, THE TIDE.|the tide the tide",
                "well-kept snake_case 3.14 b52|well kept snake case 3 14 b52",
                "don't don’t 'quoted' dogs' a''b|don't don't quoted dogs a b",
                "Café cafe\u0301 \u0301x|café café x",
                "hy\u00ADphen zero\u200Bwidth no\u00A0break|hyphen zero width no break",
                "a \u001B[1;32mgreen\u001B[0m t\u001B[Kide\u001Bx [2m|a green tide x 2m",
                "ΟΔΟΣ Прилив हिन्दी|οδος прилив हिन्दी",
                "ab潮汐cd'潮|ab 潮 汐 cd 潮",
                "\uD801\uDC00a🌊b|\uD801\uDC28a b"
            })
    void followsTheDocumentedRule(String text, String words) {
        assertThat(WordReader.split(text)).containsExactly(words.split(" "));
    }

    @Test
    void foldingCharByCharAgreesWithFoldingTheWholeWord() {
        for (String before : List.of("A", "\u1100", "\uAC00")) {
            List<String> words = IntStream.range(0, Character.MAX_VALUE)
                    .filter(c -> Character.isLetterOrDigit(c) && !Character.isIdeographic(c))
                    .mapToObj(c -> before + (char) c)
                    .toList();
            assertThat(WordReader.split(String.join(" ", words)))
                    .isEqualTo(words.stream()
                            .map(word -> Normalizer.normalize(word.toLowerCase(Locale.ROOT), Normalizer.Form.NFC))
                            .toList());
        }
    }

    @Test
    void textWithoutWordsHasNone() {
        assertThat(WordReader.split("")).isEmpty();
        assertThat(WordReader.split(" -- '' \r\n\uD800")).isEmpty();
    }

    @Test
    void longRunIsOneWordThatFitsAKey() {
        assertThat(WordReader.split("x".repeat(100_000) + " y")).containsExactly("x".repeat(255), "y");
        String tripledByNormalizing = "\uFB2C";
        assertThat(WordReader.split(tripledByNormalizing.repeat(5000)).get(0).getBytes(UTF_8))
                .hasSizeLessThan(4096);
    }

    @Test
    void wordsSurviveTheEdgeOfTheBuffer() {
        for (int padding = 4085; padding < 4100; padding++) {
            assertThat(WordReader.split(" ".repeat(padding) + "a'\uD801\uDC28b c"))
                    .isEqualTo(List.of("a'\uD801\uDC28b", "c"));
        }
    }
}
