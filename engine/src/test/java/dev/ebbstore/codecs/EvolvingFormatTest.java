package dev.ebbstore.codecs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.ebbstore.Codec;
import dev.ebbstore.Codecs;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.MonthDay;
import java.time.OffsetDateTime;
import java.time.OffsetTime;
import java.time.Period;
import java.time.Year;
import java.time.YearMonth;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.UUID;
import org.junit.jupiter.api.Test;

/** The shapes and bytes that docs/contributing/codec-formats.md states. Users have stored them, so no expectation here may ever change. */
class EvolvingFormatTest {
    private static final ZonedDateTime OSLO = ZonedDateTime.parse("2026-01-31T09:30+01:00[Europe/Oslo]");

    enum Side {
        BUY,
        SELL
    }

    sealed interface Payment {}

    record Cash() implements Payment {}

    record Card(int digits) implements Payment {}

    record Primitives(boolean z, byte b, short s, char c, int i, long l, float f, double d, Long some, Long none) {}

    record Others(
            String text,
            String none,
            byte[] bytes,
            ByteBuffer buffer,
            UUID id,
            BigInteger small,
            BigInteger large,
            BigDecimal amount) {}

    record Times(
            Instant at,
            LocalDate day,
            LocalTime time,
            LocalDateTime local,
            OffsetTime clock,
            OffsetDateTime fixed,
            ZonedDateTime zoned,
            ZoneId zone,
            ZoneOffset offset,
            Duration span,
            Period period,
            Year year,
            YearMonth month,
            MonthDay birthday) {}

    record Parts(
            Side side,
            Card card,
            Payment payment,
            List<Integer> list,
            Set<Side> set,
            Map<String, Long> map,
            Optional<String> some,
            Optional<String> none,
            short[] shorts,
            boolean[] flags) {}

    @Test
    void primitives() {
        assertStored(
                Primitives.class,
                "record(z:boolean,b:byte,s:short,c:char,i:int,l:long,f:float,d:double,some:long?," + "none:long?)",
                new Primitives(true, (byte) -1, (short) -2, 'é', 300, Long.MIN_VALUE, 1.5f, -2.0, 0L, null),
                "8afec5 01 ff 03 e901 d804 ffffffffffffffffff 3fc00000 c000000000000000 0100 00");
    }

    @Test
    void textsAndLargeNumbers() {
        assertStored(
                Others.class,
                "record(text:string,none:string,bytes:bytes,buffer:bytes,id:uuid,small:biginteger,"
                        + "large:biginteger,amount:decimal)",
                new Others(
                        "é\0",
                        null,
                        new byte[] {0, 1},
                        ByteBuffer.allocate(0),
                        new UUID(1, -2),
                        BigInteger.TWO,
                        BigInteger.TWO.pow(63),
                        new BigDecimal("-101.50")),
                "58ad17 04c3a900 00 030001 01 010000000000000001fffffffffffffffe 010004 "
                        + "010a008000000000000000 0100cb9e0104");
    }

    @Test
    void times() {
        assertStored(
                Times.class,
                "record(at:instant,day:date,time:time,local:datetime,clock:offsettime,"
                        + "fixed:offsetdatetime,zoned:zoneddatetime,zone:zone,offset:offset,span:duration,"
                        + "period:period,year:year,month:yearmonth,birthday:monthday)",
                new Times(
                        Instant.ofEpochSecond(1, 2),
                        OSLO.toLocalDate(),
                        OSLO.toLocalTime(),
                        OSLO.toLocalDateTime(),
                        OSLO.toOffsetDateTime().toOffsetTime(),
                        OSLO.toOffsetDateTime(),
                        OSLO,
                        OSLO.getZone(),
                        OSLO.getOffset(),
                        Duration.ofNanos(-1),
                        Period.of(1, -2, 3),
                        Year.from(OSLO),
                        YearMonth.from(OSLO),
                        MonthDay.from(OSLO)),
                "87b07f 010202 0188c002 0180e0e7f6ace307 0188c00280e0e7f6ace307 0180e0e7f6ace307a038 "
                        + "0188c00280e0e7f6ace307a038 0188c00280e0e7f6ace307a0380c4575726f70652f4f736c6f "
                        + "010c4575726f70652f4f736c6f 01a038 0101ff93ebdc03 01020306 01d41f 01d41f02 01023e");
    }

    @Test
    void typesWithParts() {
        assertStored(
                Parts.class,
                "record(side:enum(BUY,SELL),card:record(digits:int),"
                        + "payment:sealed(Card:record(digits:int),Cash:record()),list:list(int?),"
                        + "set:set(enum(BUY,SELL)),map:map(string,long?),some:optional(string),"
                        + "none:optional(string),shorts:array(short),flags:array(boolean))",
                new Parts(
                        Side.SELL,
                        new Card(1),
                        new Cash(),
                        Arrays.asList(7, null),
                        Set.of(Side.BUY),
                        Map.of("a", 1L),
                        Optional.of("b"),
                        Optional.empty(),
                        new short[] {-2},
                        new boolean[] {true, false}),
                "55bd50 02 0102 02 03010e00 0201 0202610102 020262 01 02fffe 030100");
    }

    @Test
    void aSealedTypeAsTheWholeValue() {
        assertStored(Payment.class, "sealed(Card:record(digits:int),Cash:record())", new Card(1), "9d1723 01 02");
    }

    @Test
    void aNumberTakesAByteForEachSevenBitsAndAtMostNine() {
        record Count(long number) {}
        Codec<Count> codec = Codecs.evolving(Count.class);
        for (int bits = 0; bits < Long.SIZE; bits++) {
            for (long number : new long[] {(1L << bits) - 1, -(1L << bits), 0x5A3C_96E1_7B2D_48F0L >>> (63 - bits)}) {
                StringBuilder expected = new StringBuilder();
                long rest = (number << 1) ^ (number >> 63);
                for (; rest >>> 7 != 0 && expected.length() < 16; rest >>>= 7) {
                    expected.append(HexFormat.of().toHexDigits((byte) (rest | 0x80)));
                }
                String hex = Encodings.ofValue(codec, new Count(number));
                assertThat(hex.substring(6)).isEqualTo(expected + HexFormat.of().toHexDigits((byte) rest));
                assertThat(Encodings.decode(codec, hex).number).isEqualTo(number);
            }
        }
    }

    private static <T> void assertStored(Class<T> type, String shape, T value, String spacedHex) {
        String hex = spacedHex.replace(" ", "");
        Codec<T> codec = Codecs.evolving(type);
        assertThat(codec.name()).isEqualTo("evolving(" + shape + ")");
        assertThat(Encodings.ofValue(codec, value)).isEqualTo(hex);
        assertReadsAndRefusesDamage(codec, hex);
        assertReadsAndRefusesDamage(Codecs.untyped(codec.name()), hex);
    }

    /** Damaged bytes may happen to be another value. If not, there is one kind of error, whatever length they claim. */
    private static <T> void assertReadsAndRefusesDamage(Codec<T> codec, String hex) {
        assertThat(Encodings.ofValue(codec, Encodings.decode(codec, hex))).isEqualTo(hex);
        assertThatIllegalArgumentException().isThrownBy(() -> Encodings.decode(codec, hex + "00"));
        Random random = new Random(24);
        for (int at = 0; at < hex.length(); at += 2) {
            String start = hex.substring(0, at);
            assertThatIllegalArgumentException().isThrownBy(() -> Encodings.decode(codec, start));
            for (String damage : List.of(
                    "00", "7f", "ffffffff07", "ff".repeat(9), HexFormat.of().toHexDigits(random.nextInt()))) {
                String damaged = start + damage + hex.substring(at + 2);
                Throwable thrown = catchThrowable(() -> Encodings.decode(codec, damaged));
                if (thrown != null) {
                    assertThat(thrown).as(damaged).isInstanceOf(IllegalArgumentException.class);
                }
            }
        }
    }
}
