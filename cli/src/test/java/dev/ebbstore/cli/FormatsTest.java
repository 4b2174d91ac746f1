package dev.ebbstore.cli;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FormatsTest {
    @ParameterizedTest
    @CsvSource({"0,0 B", "1023,1023 B", "1536,1.5 KiB", "1048575,1.0 MiB", "9223372036854775807,8.0 EiB"})
    void bytesTakeTheLargestUnitThatFits(long bytes, String shown) {
        assertThat(Formats.bytes(bytes)).isEqualTo(shown);
    }

    @Test
    void nounsAgreeWithTheirCount() {
        assertThat(Formats.count(1, "file")).isEqualTo("1 file");
        assertThat(Formats.count(1200, "file")).isEqualTo("1,200 files");
    }
}
