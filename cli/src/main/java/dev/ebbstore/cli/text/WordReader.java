package dev.ebbstore.cli.text;

import java.io.IOException;
import java.io.Reader;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Splits text into words, in constant memory. Not thread-safe.
 *
 * <p>A word is a run of Unicode letters and decimal digits, with their combining marks. One apostrophe, straight or
 * curly, may stand between two of them and is stored straight. An ideograph is a word by itself. Invisible format
 * characters, such as the soft hyphen, and a terminal's colour codes are dropped. A run is cut to {@link #MAX_LENGTH}
 * code points, then put in lower case and in normal form C.
 */
public final class WordReader {
    /** Normalizing can triple a word, at four bytes a code point: this keeps any word within {@link #MAX_BYTES}. */
    public static final int MAX_LENGTH = 255;

    /** No word takes more in UTF-8. */
    public static final int MAX_BYTES = 4096;

    /** What {@link #fold} has found for each char, or zero. Threads that race store the same value. */
    private static final char[] FOLDED = new char[Character.MAX_VALUE + 1];

    private static final char NEEDS_CONTEXT = Character.MAX_VALUE;
    private static final char CAPITAL_SIGMA = 0x3A3;
    private static final int END = -1;
    private static final int NONE = -2;
    private static final int ESCAPE = 0x1B;
    private static final int CURLY_APOSTROPHE = 0x2019;
    private static final int ZERO_WIDTH_SPACE = 0x200B;

    private final Reader source;
    private final char[] buffer = new char[4096];
    private final StringBuilder word = new StringBuilder();
    private int position;
    private int limit;
    private int putBack = NONE;
    private int length;

    /** Reads from {@code source}, which the caller closes. */
    public WordReader(Reader source) {
        this.source = source;
    }

    /** The words of a short text, such as a query. */
    public static List<String> split(String text) {
        List<String> words = new ArrayList<>();
        WordReader reader = new WordReader(new StringReader(text));
        try {
            for (String word = reader.next(); word != null; word = reader.next()) {
                words.add(word);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return words;
    }

    /** Returns the next word, or null at the end of the text. */
    public @Nullable String next() throws IOException {
        CharSequence next = nextInPlace();
        return next == null ? null : next.toString();
    }

    /** As {@link #next}, in a buffer that the next call overwrites. For most words it allocates nothing. */
    public @Nullable CharSequence nextInPlace() throws IOException {
        int first = nextVisible();
        while (!Character.isLetterOrDigit(first)) {
            if (first == END) {
                return null;
            }
            first = nextVisible();
        }
        word.setLength(0);
        length = 0;
        append(first);
        boolean joins = joinsWord(first);
        while (true) {
            int c = nextVisible();
            if (joins && (c == '\'' || c == CURLY_APOSTROPHE)) {
                c = nextVisible();
                if (!joinsWord(c)) {
                    return finish(c);
                }
                append('\'');
            } else if (!(joins && joinsWord(c)) && !isMark(c)) {
                return finish(c);
            }
            append(c);
        }
    }

    private void append(int codePoint) {
        if (length < MAX_LENGTH) {
            word.appendCodePoint(codePoint);
            length++;
        }
    }

    private CharSequence finish(int following) {
        putBack = following;
        for (int i = 0; i < word.length(); i++) {
            if (fold(word.charAt(i)) == NEEDS_CONTEXT) {
                return fold(word.toString());
            }
        }
        for (int i = 0; i < word.length(); i++) {
            word.setCharAt(i, fold(word.charAt(i)));
        }
        return word;
    }

    private static String fold(String text) {
        return Normalizer.normalize(text.toLowerCase(Locale.ROOT), Normalizer.Form.NFC);
    }

    /** Marks and Hangul letters combine with their neighbours, and a sigma has another form at the end of a word. */
    private static char fold(char c) {
        if (FOLDED[c] == 0) {
            String alone = fold(String.valueOf(c));
            boolean needsContext = alone.length() != 1
                    || Character.isSurrogate(c)
                    || isMark(c)
                    || c == CAPITAL_SIGMA
                    || Character.UnicodeBlock.HANGUL_JAMO.equals(Character.UnicodeBlock.of(c));
            FOLDED[c] = needsContext ? NEEDS_CONTEXT : alone.charAt(0);
        }
        return FOLDED[c];
    }

    private static boolean joinsWord(int c) {
        return Character.isLetterOrDigit(c) && !Character.isIdeographic(c);
    }

    private static boolean isMark(int c) {
        int type = Character.getType(c);
        return type == Character.NON_SPACING_MARK
                || type == Character.COMBINING_SPACING_MARK
                || type == Character.ENCLOSING_MARK;
    }

    private int nextVisible() throws IOException {
        int c = putBack == NONE ? nextCodePoint() : putBack;
        putBack = NONE;
        while ((Character.getType(c) == Character.FORMAT && c != ZERO_WIDTH_SPACE) || skipsTerminalCode(c)) {
            c = nextCodePoint();
        }
        return c;
    }

    /** After an escape, passes over a control sequence of ECMA-48, such as {@code [1;32m}. */
    private boolean skipsTerminalCode(int c) throws IOException {
        if (c != ESCAPE || !skipsCharBetween('[', '[')) {
            return false;
        }
        boolean inParameters = true;
        while (inParameters) {
            inParameters = skipsCharBetween('0', '?');
        }
        return skipsCharBetween('@', '~');
    }

    private boolean skipsCharBetween(char first, char last) throws IOException {
        boolean found = hasChar() && buffer[position] >= first && buffer[position] <= last;
        position += found ? 1 : 0;
        return found;
    }

    private int nextCodePoint() throws IOException {
        if (!hasChar()) {
            return END;
        }
        char c = buffer[position++];
        if (Character.isHighSurrogate(c) && hasChar() && Character.isLowSurrogate(buffer[position])) {
            return Character.toCodePoint(c, buffer[position++]);
        }
        return c;
    }

    private boolean hasChar() throws IOException {
        if (position == limit) {
            position = 0;
            limit = source.read(buffer);
        }
        return position < limit;
    }
}
