package dev.ebbstore.cli.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.Reader;
import java.io.StringReader;
import org.junit.jupiter.api.Test;

class RowParserTest {
    @Test
    void anOpenQuoteInAnEndlessFileStopsAtTheLimit() {
        for (char separator : new char[] {',', '\t'}) {
            Reader start = new StringReader("a\n\"b");
            Reader endless = new Reader() {
                @Override
                public int read(char[] target, int offset, int length) throws IOException {
                    int read = start.read(target, offset, length);
                    return read > 0 ? read : new StringReader("more\n".repeat(999)).read(target, offset, length);
                }

                @Override
                public void close() {}
            };
            RowParser parser = new RowParser(endless, separator, 0, 100_000, false);
            assertThat(parser.next().cells()).containsExactly("a");
            assertThatThrownBy(parser::next).hasMessageContainingAll("line 2", "100,000 characters", "--max-cell");
        }
    }
}
