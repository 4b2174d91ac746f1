package dev.ebbstore.internal.catalog;

import dev.ebbstore.Codec;
import dev.ebbstore.internal.api.Names;
import dev.ebbstore.internal.codec.Evolving;
import dev.ebbstore.internal.codec.FixedCodec;
import dev.ebbstore.tree.Tree;

/**
 * What a map was made with, and must be opened with.
 *
 * @param keys how the tree stores keys
 * @param values how the tree stores values. Nested trees have numbers as keys and values.
 * @param keyCodec the name of the keys' format
 * @param valueCodec the name of the values' format
 * @param aggregate the aggregate's name, or empty. In a map of nested trees, it is theirs.
 */
public record MapType(Tree.Keys keys, Tree.Values values, String keyCodec, String valueCodec, String aggregate) {
    /** An inverted index. */
    public static final MapType INDEX = new MapType(Tree.Keys.BYTES, Tree.Values.TREE, "term", "postings", "max");

    /** Stands for the name of any evolving codec. The map's shapes change, and so are stored apart from its type. */
    private static final String EVOLVING = "evolving(...)";

    public static MapType of(Codec<?> keys, Codec<?> values, String aggregate) {
        Evolving.refuseAs("a key", keys);
        if (values != FixedCodec.LONG && FixedCodec.LONG.name().equals(values.name())) {
            throw new IllegalArgumentException("Values named \"long\" are stored as packed numbers, which no other"
                    + " codec can read. Use Codecs.LONG, or give the codec another name.");
        }
        return new MapType(
                Tree.Keys.BYTES,
                values == FixedCodec.LONG ? Tree.Values.LONG : Tree.Values.BYTES,
                Names.check("A codec", keys.name()),
                Evolving.shapesOf(values).isEmpty() ? Names.check("A codec", values.name()) : EVOLVING,
                aggregate);
    }

    public boolean isEvolving() {
        return valueCodec.equals(EVOLVING);
    }

    /** The type of the values of a map of nested trees. */
    public MapType nested() {
        return numbers(aggregate);
    }

    public static MapType numbers(String aggregate) {
        String number = FixedCodec.LONG.name();
        return new MapType(Tree.Keys.LONG, Tree.Values.LONG, number, number, aggregate);
    }

    @Override
    public String toString() {
        if (values == Tree.Values.TREE) {
            return "an InvertedIndex";
        }
        String shape =
                keys == Tree.Keys.LONG ? "a LongMap" : "a map from \"" + keyCodec + "\" to \"" + valueCodec + "\"";
        return shape + (aggregate.isEmpty() ? " with no aggregate" : " with the aggregate " + aggregate);
    }
}
