package dev.ebbstore;

import java.util.function.BiConsumer;
import java.util.function.Function;

/** The built-in codecs. All are thread-safe, and encode without allocating. */
public final class Codecs {
    /**
     * UTF-8, so ordered by code point. That differs from {@link String#compareTo} only in putting characters beyond
     * U+FFFF after U+E000 to U+FFFF. A lone surrogate is refused.
     */
    public static final Codec<String> STRING = new StringCodec();

    /** The bytes themselves, in unsigned order. */
    public static final Codec<byte[]> BYTES =
            new Simple<>("bytes", (value, out) -> out.putBytes(value, 0, value.length), in -> {
                byte[] value = new byte[in.remaining()];
                in.getBytes(value, 0, value.length);
                return value;
            });

    /** Signed order. As values, these are stored as packed numbers. */
    public static final Codec<Long> LONG = new Simple<>(
            "long", (value, out) -> out.putLong(value ^ Long.MIN_VALUE), in -> in.getLong() ^ Long.MIN_VALUE);

    private Codecs() {}

    private record Simple<T>(String name, BiConsumer<T, ByteSink> encoder, Function<ByteSource, T> decoder)
            implements Codec<T> {
        @Override
        public void encode(T value, ByteSink out) {
            encoder.accept(value, out);
        }

        @Override
        public T decode(ByteSource in) {
            return decoder.apply(in);
        }
    }
}
