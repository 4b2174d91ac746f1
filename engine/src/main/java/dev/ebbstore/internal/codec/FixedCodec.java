package dev.ebbstore.internal.codec;

import dev.ebbstore.ByteSink;
import dev.ebbstore.ByteSource;
import dev.ebbstore.Codec;
import dev.ebbstore.internal.io.BigEndian;
import dev.ebbstore.tree.node.Cell;
import java.time.Instant;
import java.util.UUID;
import java.util.function.BiConsumer;
import java.util.function.Function;

/** A built-in format of one size. */
public record FixedCodec<T>(String name, int width, BiConsumer<T, ByteSink> encoder, Function<ByteSource, T> decoder)
        implements Codec<T> {
    public static final FixedCodec<Long> LONG = new FixedCodec<>("long", 8, Scalars::put, Scalars::getLong);

    public static final FixedCodec<Integer> INTEGER = new FixedCodec<>("int", 4, Scalars::put, Scalars::getInt);

    public static final FixedCodec<Double> DOUBLE = new FixedCodec<>("double", 8, Scalars::put, Scalars::getDouble);

    public static final FixedCodec<UUID> UUIDS = new FixedCodec<>(
            "uuid",
            16,
            (value, out) -> {
                Scalars.put(value.getMostSignificantBits(), out);
                Scalars.put(value.getLeastSignificantBits(), out);
            },
            in -> new UUID(Scalars.getLong(in), Scalars.getLong(in)));

    public static final FixedCodec<Instant> INSTANT = new FixedCodec<>(
            "instant",
            12,
            (value, out) -> {
                Scalars.put(value.getEpochSecond(), out);
                out.putInt(value.getNano());
            },
            in -> Instant.ofEpochSecond(Scalars.getLong(in), in.getInt()));

    /** What {@link #LONG} writes, without boxing. */
    public static Cell encodeLong(long value, Cell into) {
        encodeLong(value, into.resize(Long.BYTES), 0);
        return into;
    }

    public static void encodeLong(long value, byte[] into, int offset) {
        BigEndian.LONG.set(into, offset, value ^ Long.MIN_VALUE);
    }

    public static long decodeLong(byte[] bytes, int offset) {
        return (long) BigEndian.LONG.get(bytes, offset) ^ Long.MIN_VALUE;
    }

    /** The size of the format with this name, or 0 if it is not known to be fixed. */
    static int widthOf(String format) {
        return switch (format) {
            case "int" -> INTEGER.width;
            case "long" -> LONG.width;
            case "double" -> DOUBLE.width;
            case "instant" -> INSTANT.width;
            case "uuid" -> UUIDS.width;
            default -> 0;
        };
    }

    @Override
    public void encode(T value, ByteSink out) {
        encoder.accept(value, out);
    }

    @Override
    public T decode(ByteSource in) {
        return decoder.apply(in);
    }

    @Override
    public String toString() {
        return name;
    }
}
