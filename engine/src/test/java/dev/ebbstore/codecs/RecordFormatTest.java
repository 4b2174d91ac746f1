package dev.ebbstore.codecs;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ebbstore.Codec;
import dev.ebbstore.Codecs;
import dev.ebbstore.Pair;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.LocalDate;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.junit.jupiter.api.Test;

/** The names and bytes that docs/contributing/codec-formats.md states. Users have stored them, so no expectation here may ever change. */
class RecordFormatTest {
    enum Side {
        BUY,
        SELL
    }

    enum Wordy {
        AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA,
        BBBBBBBBBBBBBBBBBBBBBBBBBBBBBBBBBBBBBBBBBBBBBBBBBBBBBBBBBBBBBBBBBBBBBBBBBBBBBBBB,
        CCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCC
    }

    record Numbers(boolean z, byte b, short s, char c, int i, long l, float f, Double d) {}

    record Texts(String a, byte[] b, ByteBuffer c, String last) {}

    record Others(UUID id, Instant at, LocalDate day, Side side) {}

    record Nests(List<Integer> list, Optional<String> some, Optional<String> none, Pair<String, String> pair) {}

    record Price(BigDecimal amount) {}

    record Worded(Wordy word) {}

    record Wide(Wordy a, Wordy b, Wordy c, Wordy d, Wordy e, Wordy f) {}

    @Test
    void numbers() {
        assertStored(
                Codecs.record(Numbers.class),
                "record(z:boolean,b:byte,s:short,c:char,i:int,l:long,f:float,d:double)",
                new Numbers(true, (byte) -1, (short) -2, 'é', 3, -4, 1.5f, -2.0),
                "01 7f 7ffe 00e9 80000003 7ffffffffffffffc bfc00000 3fffffffffffffff");
    }

    @Test
    void textAndBytesAreClosedUnlessTheyComeLast() {
        assertStored(
                Codecs.record(Texts.class),
                "record(a:string,b:bytes,c:bytes,last:string)",
                new Texts("a\0", new byte[] {0, 1}, ByteBuffer.allocate(0), "z\0"),
                "6100ff0000 00ff010000 0000 7a00");
    }

    @Test
    void otherTypesOfFixedSize() {
        assertStored(
                Codecs.record(Others.class),
                "record(id:uuid,at:instant,day:date,side:enum(BUY,SELL))",
                new Others(new UUID(1, 2), Instant.ofEpochSecond(1, 2), LocalDate.of(2026, 1, 31), Side.SELL),
                "80000000000000018000000000000002 800000000000000100000002 800007ea011f 01");
    }

    @Test
    void listsOptionalsAndNestedRecords() {
        assertStored(
                Codecs.record(Nests.class),
                "record(list:list(int),some:optional(string),none:optional(string),"
                        + "pair:record(first:string,second:string))",
                new Nests(List.of(7, 8), Optional.of("a"), Optional.empty(), new Pair<>("b", "c")),
                "0180000007018000000800 01610000 00 62000063");
    }

    @Test
    void decimals() {
        Codec<Price> codec = Codecs.record(Price.class);
        String name = "record(amount:decimal)";
        assertStored(codec, name, price("101.50"), "02 83 0b10 00 82");
        assertStored(codec, name, price("-0.05"), "00 80 cc ff 82");
        assertStored(codec, name, price("0.0"), "01 81");
        assertStored(codec, name, price("1E+200"), "02 ff00000000000000c9 0b 00 00ffffffffffffff38");
        assertThat(Encodings.ofKey(codec, price("101.50"))).isEqualTo("02830b100081");
        assertThat(Encodings.ofKey(codec, price("0.0"))).isEqualTo("0180");
        assertThat(Encodings.ofKey(codec, price("1E+40"))).isEqualTo("02a90b0080");
        assertThat(Encodings.ofKey(codec, price("1E+41"))).isEqualTo("02aa0b0057");
    }

    @Test
    void reversedCodecs() {
        assertStored(Codecs.reversed(Codecs.INTEGER), "reversed(int)", 1, "7ffffffe");
        assertStored(Codecs.reversed(Codecs.STRING), "reversed(string)", "a\0", "9e ff00 ffff");
    }

    @Test
    void longNamesEndInADigest() {
        String word = "enum(" + "A".repeat(80) + "," + "B".repeat(80) + ",#577a7094a783168f)";
        assertThat(Codecs.record(Worded.class).name()).isEqualTo("record(word:" + word + ")");
        assertThat(Codecs.record(Wide.class).name())
                .isEqualTo("record(a:%1$s,b:%1$s,c:%1$s,d:%1$s,#7c8ac061bcc1794d)", word);
    }

    private static Price price(String text) {
        return new Price(new BigDecimal(text));
    }

    private static <T> void assertStored(Codec<T> codec, String name, T value, String spacedHex) {
        String hex = spacedHex.replace(" ", "");
        assertThat(codec.name()).isEqualTo(name);
        assertThat(Encodings.ofValue(codec, value)).isEqualTo(hex);
        assertThat(Encodings.ofValue(codec, Encodings.decode(codec, hex))).isEqualTo(hex);
    }
}
