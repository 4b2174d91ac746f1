package dev.ebbstore.cli.demo;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ebbstore.cli.text.WordReader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharsetEncoder;
import java.util.ArrayList;
import java.util.List;
import org.agrona.collections.Object2IntHashMap;

/**
 * The words of one transaction as UTF-8, each once, with how often it came. The buffers serve batch after batch, so it
 * allocates only while it grows. Not thread-safe.
 */
final class WordBatch {
    private static final int LEAST_WORD_BYTES = 16;

    private final CharsetEncoder encoder = UTF_8.newEncoder();
    private final CharBuffer chars = CharBuffer.allocate(WordReader.MAX_BYTES);
    private final ByteBuffer latest = ByteBuffer.allocate(WordReader.MAX_BYTES);
    private final List<ByteBuffer> buffers = new ArrayList<>();
    private final Object2IntHashMap<ByteBuffer> times = new Object2IntHashMap<>(0);
    private int size;

    void add(CharSequence word) {
        chars.clear();
        for (int i = 0; i < word.length(); i++) {
            chars.put(word.charAt(i));
        }
        encoder.reset().encode(chars.flip(), latest.clear(), true);
        int earlier = times.getValue(latest.flip());
        // For a repeated word the map keeps its first key, so it never holds on to "latest".
        times.put(earlier == 0 ? keepLatest() : latest, earlier + 1);
        size++;
    }

    /** How many words were added, repeats included. */
    int size() {
        return size;
    }

    int distinct() {
        return times.size();
    }

    /** Valid until {@link #clear}. */
    ByteBuffer word(int index) {
        return buffers.get(index);
    }

    int times(int index) {
        return times.getValue(word(index));
    }

    void clear() {
        times.clear();
        size = 0;
    }

    private ByteBuffer keepLatest() {
        int index = distinct();
        if (index == buffers.size()) {
            buffers.add(ByteBuffer.allocate(LEAST_WORD_BYTES));
        }
        if (word(index).capacity() < latest.limit()) {
            buffers.set(index, ByteBuffer.allocate(latest.limit()));
        }
        return word(index).clear().put(latest).flip();
    }
}
