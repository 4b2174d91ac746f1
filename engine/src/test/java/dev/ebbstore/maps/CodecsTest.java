package dev.ebbstore.maps;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.ebbstore.Aggregate;
import dev.ebbstore.ByteSink;
import dev.ebbstore.ByteSource;
import dev.ebbstore.Codec;
import dev.ebbstore.Codecs;
import dev.ebbstore.KeyRange;
import dev.ebbstore.Pair;
import dev.ebbstore.Store;
import dev.ebbstore.internal.codec.Encoder;
import dev.ebbstore.testing.Stores;
import dev.ebbstore.tree.node.Cell;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.TreeSet;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class CodecsTest {
    private static final Comparator<String> BY_CODE_POINT =
            Comparator.comparing(text -> text.codePoints().toArray(), Arrays::compare);

    @RegisterExtension
    final Stores stores = new Stores();

    private final Store store = stores.open();
    private final Random random = new Random(1);

    @Test
    void numbersKeepTheirOrder() {
        keepsOrder(Codecs.LONG, Long::compare, sample(Random::nextLong, Long.MIN_VALUE, -1L, 0L, Long.MAX_VALUE));
        keepsOrder(
                Codecs.INTEGER, Integer::compare, sample(Random::nextInt, Integer.MIN_VALUE, -1, 0, Integer.MAX_VALUE));
        List<Double> doubles = sample(r -> Double.longBitsToDouble(r.nextLong()));
        for (double edge : new double[] {0, Double.MIN_VALUE, 1, Double.MAX_VALUE, Double.POSITIVE_INFINITY}) {
            doubles.addAll(List.of(edge, -edge));
        }
        doubles.addAll(List.of(Double.NaN, Double.longBitsToDouble(-1)));
        keepsOrder(Codecs.DOUBLE, Double::compare, doubles);
    }

    @Test
    void uuidsAndInstantsKeepTheirOrder() {
        keepsOrder(Codecs.UUID, UUID::compareTo, sample(r -> new UUID(r.nextInt(3) - 1, r.nextLong())));
        keepsOrder(
                Codecs.INSTANT,
                Instant::compareTo,
                sample(r -> Instant.EPOCH.plusNanos(r.nextInt()), Instant.MIN, Instant.EPOCH, Instant.MAX));
    }

    @Test
    void textIsUtf8InCodePointOrder() {
        List<String> texts = sample(CodecsTest::text, "");
        keepsOrder(Codecs.STRING, BY_CODE_POINT, texts);
        for (String text : texts) {
            assertThat(hex(Codecs.STRING, text))
                    .isEqualTo(HexFormat.of().formatHex(text.getBytes(StandardCharsets.UTF_8)));
        }
    }

    @Test
    void pairsKeepTheOrderOfTheirParts() {
        keepsOrder(
                Codecs.pair(Codecs.STRING, Codecs.INTEGER),
                pairs(BY_CODE_POINT, Integer::compare),
                sample(r -> new Pair<>(text(r), r.nextInt())));
        keepsOrder(
                Codecs.pair(Codecs.pair(Codecs.BYTES, Codecs.BYTES), Codecs.pair(Codecs.LONG, Codecs.BYTES)),
                pairs(
                        pairs(Arrays::compareUnsigned, Arrays::compareUnsigned),
                        pairs(Long::compare, Arrays::compareUnsigned)),
                sample(r -> new Pair<>(new Pair<>(bytes(r), bytes(r)), new Pair<>(r.nextInt(3) - 1L, bytes(r)))));
    }

    @Test
    void withFirstFindsExactlyThatFirstPart() {
        var map = store.map("map", Codecs.pair(Codecs.BYTES, Codecs.BYTES), Codecs.LONG);
        List<Pair<byte[], byte[]>> keys = sample(r -> new Pair<>(bytes(r), bytes(r)));
        store.write(tx -> {
            keys.forEach(key -> map.put(tx, key, 0L));
            for (var key : keys) {
                long expected = map.asMap(tx).keySet().stream()
                        .filter(other -> Arrays.equals(other.first(), key.first()))
                        .count();
                assertThat(map.entries(tx, KeyRange.withFirst(key.first())).stream()
                                .toList())
                        .hasSize((int) expected)
                        .allMatch(entry -> Arrays.equals(entry.getKey().first(), key.first()));
            }
        });
    }

    /** Checkpoints hold these bytes, so they may never change. */
    @Test
    void formatsAreFixed() {
        assertThat(hex(Codecs.LONG, -2L)).isEqualTo("7ffffffffffffffe");
        assertThat(hex(Codecs.INTEGER, 1)).isEqualTo("80000001");
        assertThat(hex(Codecs.DOUBLE, -1.0)).isEqualTo("400fffffffffffff");
        assertThat(hex(Codecs.UUID, new UUID(1, -1))).isEqualTo("80000000000000017fffffffffffffff");
        assertThat(hex(Codecs.INSTANT, Instant.ofEpochSecond(1, 2))).isEqualTo("800000000000000100000002");
        assertThat(hex(Codecs.pair(Codecs.STRING, Codecs.STRING), new Pair<>("a\0", "\0")))
                .isEqualTo("6100ff000000");
        assertThat(hex(Codecs.pair(Codecs.INTEGER, Codecs.STRING), new Pair<>(0, "a")))
                .isEqualTo("8000000061");
    }

    @Test
    void whatHasNoEncodingIsRefusedAndChangesNothing() {
        var map = store.map("map", Codecs.STRING, Codecs.STRING);
        store.write(tx -> {
            for (String bad : List.of("a\uD800", "\uDC00b", "\uDC00\uD800")) {
                assertThatIllegalArgumentException()
                        .isThrownBy(() -> map.put(tx, bad, ""))
                        .withMessageContaining("lone surrogate");
                assertThatIllegalArgumentException().isThrownBy(() -> map.put(tx, "", bad));
                assertThat(map.asMap(tx).containsKey(bad)).isFalse();
            }
            assertThatIllegalArgumentException()
                    .isThrownBy(() -> map.put(tx, "k".repeat(4097), ""))
                    .withMessageContaining("4,096");
            map.put(tx, "k".repeat(4096), "");
            assertThat(map.size(tx)).isEqualTo(1);
        });
    }

    @Test
    void aMapOpensOnlyAsItWasMade() {
        store.map("map", Codecs.pair(Codecs.STRING, Codecs.UUID), Aggregate.SUM);
        assertThatIllegalArgumentException()
                .isThrownBy(() -> store.map("map", Codecs.pair(Codecs.STRING, Codecs.LONG), Aggregate.SUM))
                .withMessageContainingAll("pair(string,uuid)", "pair(string,long)");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> store.map("map", Codecs.pair(Codecs.STRING, Codecs.UUID), Aggregate.MAX))
                .withMessageContainingAll("sum", "max");
    }

    @Test
    void aUsersCodecCannotReachBeyondItsCall() {
        List<ByteSink> kept = new ArrayList<>();
        Codec<Integer> faulty = new Codec<>() {
            @Override
            public String name() {
                return "int";
            }

            @Override
            public void encode(Integer value, ByteSink out) {
                kept.add(out);
                out.putByte(value);
            }

            @Override
            public Integer decode(ByteSource in) {
                return in.getInt();
            }
        };
        var map = store.map("map", Codecs.STRING, faulty);
        store.write(tx -> {
            map.put(tx, "key", 1);
            assertThatIllegalArgumentException().isThrownBy(() -> map.get(tx, "key"));
        });
        assertThatIllegalStateException().isThrownBy(() -> kept.get(0).putByte(0));
        assertThatIllegalArgumentException()
                .isThrownBy(() -> hex(Codecs.pair(faulty, Codecs.LONG), new Pair<>(1, 2L)))
                .withMessageContaining("Rename the codec");
    }

    private <T> void keepsOrder(Codec<T> codec, Comparator<T> order, List<T> items) {
        var map = store.map(codec.name(), codec, codec);
        var expected = new TreeSet<>(order);
        expected.addAll(items);
        store.write(tx -> {
            items.forEach(item -> map.put(tx, item, item));
            assertThat(map.size(tx)).isEqualTo(expected.size());
            for (var entry : map.entries(tx, KeyRange.all())) {
                T least = expected.pollFirst();
                assertThat(order.compare(entry.getKey(), least)).as("%s", least).isZero();
                assertThat(order.compare(entry.getValue(), least)).isZero();
            }
        });
        assertThat(expected).isEmpty();
    }

    @SafeVarargs
    private <T> List<T> sample(Function<Random, T> source, T... edges) {
        List<T> items = new ArrayList<>(List.of(edges));
        Stream.generate(() -> source.apply(random)).limit(200).forEach(items::add);
        return items;
    }

    private static <A, B> Comparator<Pair<A, B>> pairs(Comparator<A> first, Comparator<B> second) {
        return Comparator.<Pair<A, B>, A>comparing(Pair::first, first).thenComparing(Pair::second, second);
    }

    private static String text(Random random) {
        int[] edges = {0, 1, 0x7F, 0x80, 0x7FF, 0x800, 0xD7FF, 0xE000, 0xFFFF, 0x10000, 0x10FFFF};
        int[] points = random.ints(random.nextInt(4), 0, edges.length)
                .map(i -> edges[i])
                .toArray();
        return new String(points, 0, points.length);
    }

    /** Of the bytes that the escaping treats specially, and their neighbour. */
    private static byte[] bytes(Random random) {
        byte[] bytes = new byte[random.nextInt(3)];
        for (int i = 0; i < bytes.length; i++) {
            bytes[i] = (byte) (random.nextInt(3) - 1);
        }
        return bytes;
    }

    private static <T> String hex(Codec<T> codec, T value) {
        Cell cell = new Encoder().encode(codec, value, true, new Cell());
        return HexFormat.of().formatHex(cell.bytes(), 0, cell.length());
    }
}
