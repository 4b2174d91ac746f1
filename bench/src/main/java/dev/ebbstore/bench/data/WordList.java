package dev.ebbstore.bench.data;

import java.io.IOException;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Reads a file of words, one a line. */
public final class WordList {
    private static final String BYTE_ORDER_MARK = "\uFEFF";

    private WordList() {}

    /** Returns the distinct words of a UTF-8 file, or throws an exception that says why it is no word list. */
    public static List<String> read(Path file) throws IOException {
        String text;
        try {
            text = Files.readString(file);
        } catch (CharacterCodingException e) {
            throw new IOException(notUtf8(file), e);
        }
        // UTF-16 without a byte order mark decodes as UTF-8 with a NUL beside each letter.
        if (text.indexOf('\0') >= 0) {
            throw new IOException(notUtf8(file));
        }
        List<String> words = text.replace(BYTE_ORDER_MARK, "")
                .lines()
                .map(String::strip)
                .filter(word -> !word.isEmpty())
                .distinct()
                .toList();
        if (words.isEmpty()) {
            throw new IOException(file + " holds no words. Give a file with one word a line.");
        }
        for (String word : words) {
            int bytes = word.getBytes(StandardCharsets.UTF_8).length;
            if (bytes > ByteData.MAX_KEY_BYTES) {
                throw new IOException(file + " has a line of " + bytes + " bytes, and LMDB takes keys of at most "
                        + ByteData.MAX_KEY_BYTES + ". Give a file with one word a line.");
            }
        }
        return words;
    }

    private static String notUtf8(Path file) {
        return file + " is not UTF-8 text. Save the word list as UTF-8.";
    }
}
