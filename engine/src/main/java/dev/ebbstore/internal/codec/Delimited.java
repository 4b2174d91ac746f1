package dev.ebbstore.internal.codec;

import dev.ebbstore.ByteSink;
import dev.ebbstore.ByteSource;
import dev.ebbstore.Codec;
import dev.ebbstore.tree.node.Cell;
import java.nio.charset.StandardCharsets;
import java.util.Objects;

/**
 * Parts that delimit themselves. Unless its format has a fixed size, a part is closed by 00 00, and each 00 within it
 * becomes 00 FF. So no part's encoding starts with another's, and a shorter part sorts before its extensions whatever
 * follows it. The form depends only on the codec's name, so a tool that knows just the name finds the same parts.
 *
 * <p>An instance is the working space in which one {@link Decoder} reads its parts.
 */
public final class Delimited {
    private static final byte ESCAPED = (byte) 0xFF;

    private final Decoder decoder = new Decoder();
    private final Cell cell = new Cell();

    private Delimited() {}

    public static <T> void write(Codec<T> codec, T part, ByteSink out) {
        Encoder encoder = Encoder.behind(out);
        int start = encoder.length();
        codec.encode(Objects.requireNonNull(part, "part"), out);
        close(codec, encoder, start);
    }

    public static <T> T read(Codec<T> codec, ByteSource in) {
        if (codec instanceof FixedCodec<T>) {
            return codec.decode(in);
        }
        if (codec == StringCodec.INSTANCE) {
            @SuppressWarnings("unchecked") // The codec is one of strings.
            T text = (T) readString(in);
            return text;
        }
        return read(codec, Decoder.behind(in), 0);
    }

    /** Reads a part whose bits have all been flipped. */
    static <T> T readInverted(Codec<T> codec, ByteSource in) {
        return read(codec, Decoder.behind(in), -1);
    }

    /** Makes a part of what a codec has written from {@code start} on. */
    static void close(Codec<?> codec, Encoder encoder, int start) {
        int width = FixedCodec.widthOf(codec.name());
        if (width == 0) {
            escape(encoder, start);
            int at = encoder.extend(2);
            encoder.array()[at] = 0;
            encoder.array()[at + 1] = 0;
        } else if (encoder.length() - start != width) {
            throw new IllegalArgumentException("A codec named \"" + codec.name() + "\" wrote "
                    + (encoder.length() - start) + " bytes, and the built-in format of that name has " + width
                    + ". Rename the codec.");
        }
    }

    /** As {@link #close}, for bytes that are only the start of a part. */
    static void leaveOpen(Codec<?> codec, Encoder encoder, int start) {
        if (FixedCodec.widthOf(codec.name()) == 0) {
            escape(encoder, start);
        }
    }

    /** Flips the bits written from {@code start} on, which turns the order of parts round. */
    static void invert(Encoder encoder, int start) {
        byte[] bytes = encoder.array();
        for (int i = encoder.length() - 1; i >= start; i--) {
            bytes[i] = (byte) ~bytes[i];
        }
    }

    static void writeString(String text, ByteSink out) {
        Encoder encoder = Encoder.behind(out);
        int start = encoder.length();
        StringCodec.INSTANCE.encode(text, out);
        if (text.indexOf(0) >= 0) {
            escape(encoder, start);
        }
        int at = encoder.extend(2);
        byte[] bytes = encoder.array();
        bytes[at] = 0;
        bytes[at + 1] = 0;
    }

    /** Text seldom has a zero, and then needs no copy. */
    static String readString(ByteSource in) {
        Decoder outer = Decoder.behind(in);
        byte[] bytes = outer.array();
        int start = outer.advance(0);
        int last = start + outer.remaining() - 1;
        int end = start;
        while (end < last && bytes[end] != 0) {
            end++;
        }
        if (end >= last || bytes[end + 1] == ESCAPED) {
            return read(StringCodec.INSTANCE, outer, 0);
        }
        outer.advance(end - start + 2);
        return new String(bytes, start, end - start, StandardCharsets.UTF_8);
    }

    private static void escape(Encoder encoder, int start) {
        int end = encoder.length();
        byte[] bytes = encoder.array();
        int zeros = 0;
        for (int i = start; i < end; i++) {
            zeros += bytes[i] == 0 ? 1 : 0;
        }
        encoder.extend(zeros);
        bytes = encoder.array();
        // From the back, so that no byte is overwritten before it has moved.
        for (int i = end - 1; zeros > 0; i--) {
            if (bytes[i] == 0) {
                bytes[i + zeros--] = ESCAPED;
            }
            bytes[i + zeros] = bytes[i];
        }
    }

    private static <T> T read(Codec<T> codec, Decoder outer, int flip) {
        int start = outer.advance(0);
        Delimited space = outer.parts;
        if (space == null) {
            space = new Delimited();
            outer.parts = space;
        }
        int width = FixedCodec.widthOf(codec.name());
        int length = width > 0 ? width : escapedLength(outer, start, flip);
        outer.advance(width > 0 ? length : length + 2);
        byte[] from = outer.array();
        byte[] to = space.cell.resize(length);
        int count = 0;
        for (int i = start; i < start + length; i++) {
            to[count] = (byte) (from[i] ^ flip);
            i += to[count++] == 0 && width == 0 ? 1 : 0;
        }
        space.cell.resize(count);
        try {
            return space.decoder.decode(codec, space.cell);
        } finally {
            space.cell.shrink();
        }
    }

    private static int escapedLength(Decoder outer, int start, int flip) {
        byte[] bytes = outer.array();
        for (int i = start, last = start + outer.remaining() - 1; i < last; i++) {
            if (bytes[i] == flip && (bytes[++i] ^ flip) != ESCAPED) {
                return i - 1 - start;
            }
        }
        throw new IllegalArgumentException("A codec asked for a part, and none ends in the " + outer.remaining()
                + " bytes that remain. Did another write them?");
    }
}
