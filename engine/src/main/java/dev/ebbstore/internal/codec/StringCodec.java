package dev.ebbstore.internal.codec;

import dev.ebbstore.ByteSink;
import dev.ebbstore.ByteSource;
import dev.ebbstore.Codec;
import java.nio.charset.StandardCharsets;
import java.util.Locale;

/** Strict UTF-8. {@link String#getBytes} would allocate, and turn a lone surrogate into a question mark. */
public final class StringCodec implements Codec<String> {
    public static final StringCodec INSTANCE = new StringCodec();

    private StringCodec() {}

    @Override
    public String name() {
        return "string";
    }

    @Override
    public void encode(String text, ByteSink out) {
        put(text, encodedLength(text), Encoder.behind(out));
    }

    /** The length is the text's {@link #encodedLength}. */
    static void put(String text, long length, Encoder out) {
        int at = out.extend(length);
        byte[] bytes = out.array();
        for (int i = 0; i < text.length(); ) {
            int point = text.codePointAt(i);
            i += Character.charCount(point);
            int following = length(point) - 1;
            bytes[at++] = (byte) (following == 0 ? point : (0xFF80 >> following) | (point >> (6 * following)));
            while (following-- > 0) {
                bytes[at++] = (byte) (0x80 | ((point >> (6 * following)) & 0x3F));
            }
        }
    }

    @Override
    public String decode(ByteSource in) {
        int length = Decoder.behind(in).claimRest();
        return new String(
                Decoder.behind(in).array(), Decoder.behind(in).advance(length), length, StandardCharsets.UTF_8);
    }

    static long encodedLength(String text) {
        long bytes = 0;
        for (int i = 0; i < text.length(); ) {
            int point = text.codePointAt(i);
            if (point >= Character.MIN_SURROGATE && point <= Character.MAX_SURROGATE) {
                throw new IllegalArgumentException(String.format(
                        Locale.ROOT,
                        "The text has a lone surrogate, U+%04X at index %d, which UTF-8 cannot hold.",
                        point,
                        i));
            }
            i += Character.charCount(point);
            bytes += length(point);
        }
        return bytes;
    }

    private static int length(int point) {
        if (point < 0x800) {
            return point < 0x80 ? 1 : 2;
        }
        return point < 0x10000 ? 3 : 4;
    }
}
