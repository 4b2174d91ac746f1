package dev.ebbstore.internal.batch;

import dev.ebbstore.internal.codec.Decoder;
import dev.ebbstore.internal.codec.Encoder;
import dev.ebbstore.internal.map.Field;
import dev.ebbstore.tree.node.Cell;
import java.util.function.BinaryOperator;

/** The function of a queued merge into a map with codecs. */
record ValueMerge<V>(Field<V> values, BinaryOperator<V> function) {
    /** Replaces the operand with the result. */
    void apply(Cell stored, Cell operand, Decoder decoder, Encoder encoder) {
        V merged = function.apply(values.decode(decoder, stored), values.decode(decoder, operand));
        values.encode(encoder, merged, operand);
    }
}
