package dev.ebbstore.cli.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;

/**
 * The evidence that a sample's bytes above 127 give about its encoding.
 *
 * @param utf8 characters that are well-formed UTF-8
 * @param stray bytes that are not
 * @param inRuns bytes that follow three or more others, all of them letters in Windows-1252
 */
record HighBytes(int utf8, int stray, int inRuns) {
    /** Fewer signs than this can be chance: in Windows-1252, an É before a closing quote is well-formed UTF-8. */
    private static final int BEYOND_CHANCE = 8;

    static HighBytes of(ByteBuffer sample, boolean endOfInput) {
        ByteBuffer bytes = sample.duplicate();
        CharBuffer text = CharBuffer.allocate(bytes.remaining());
        CharsetDecoder decoder = UTF_8.newDecoder();
        int stray = 0;
        for (CoderResult result = decoder.decode(bytes, text, endOfInput);
                result.isError();
                result = decoder.decode(bytes, text, endOfInput)) {
            stray++;
            bytes.get();
        }
        int utf8 = 0;
        for (int i = 0; i < text.position(); i++) {
            utf8 += text.get(i) >= 0x80 ? 1 : 0;
        }
        int inRuns = 0;
        int run = 0;
        for (int i = sample.position(); i < sample.limit(); i++) {
            run = (sample.get(i) & 0xFF) >= 0xC0 ? run + 1 : 0;
            inRuns += run > 3 ? 1 : 0;
        }
        return new HighBytes(utf8, stray, inRuns);
    }

    boolean favoursUtf8() {
        return utf8 > stray;
    }

    boolean provesUtf8() {
        return favoursUtf8() && utf8 >= BEYOND_CHANCE;
    }

    /** Western words have an accent here and there; whole words of high bytes are Cyrillic, Greek or the like. */
    boolean provesOtherCodePage() {
        return inRuns >= BEYOND_CHANCE && inRuns * 5 > stray;
    }
}
