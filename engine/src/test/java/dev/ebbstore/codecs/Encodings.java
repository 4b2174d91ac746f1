package dev.ebbstore.codecs;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ebbstore.Codec;
import dev.ebbstore.internal.codec.Decoder;
import dev.ebbstore.internal.codec.Encoder;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.node.Cell;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;

/** Runs codecs without a store. */
final class Encodings {
    private Encodings() {}

    static <T> String ofKey(Codec<T> codec, T key) {
        return hex(new Encoder().encode(codec, key, true, new Cell()));
    }

    static <T> String ofValue(Codec<T> codec, T value) {
        return hex(new Encoder().encode(codec, value, false, new Cell()));
    }

    static <T> T decode(Codec<T> codec, String hex) {
        byte[] bytes = HexFormat.of().parseHex(hex);
        return new Decoder().decode(codec, new Cell().setBytes(bytes, 0, bytes.length));
    }

    /** Each item comes back equal as a value, and as keys all pairs are in the comparator's order. */
    static <T> void assertKeepsOrder(Codec<T> codec, Comparator<T> order, List<T> items) {
        List<Cell> keys = items.stream()
                .map(item -> new Encoder().encode(codec, item, true, new Cell()))
                .toList();
        for (int i = 0; i < items.size(); i++) {
            T item = items.get(i);
            assertThat(decode(codec, ofValue(codec, item))).isEqualTo(item);
            assertThat(order.compare(decode(codec, hex(keys.get(i))), item)).isZero();
            for (int j = 0; j < i; j++) {
                if (Integer.signum(Tree.compare(keys.get(i), keys.get(j)))
                        != Integer.signum(order.compare(item, items.get(j)))) {
                    throw new AssertionError("Out of order: " + item + " and " + items.get(j));
                }
            }
        }
    }

    private static String hex(Cell cell) {
        return HexFormat.of().formatHex(cell.bytes(), 0, cell.length());
    }
}
