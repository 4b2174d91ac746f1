package dev.ebbstore.cli.demo;

import java.io.Reader;
import java.util.List;
import java.util.Random;

/** Seeded text whose words are about as uneven as a language's: the word of rank r comes in proportion to 1/r. */
final class GeneratedText extends Reader {
    private static final int VOCABULARY = 200_000;
    private static final List<String> COMMONEST =
            List.of("the", "tide", "of", "and", "ebb", "sea", "in", "shore", "moon", "sand", "wave", "salt");
    private static final String CONSONANTS = "bdfghklmnprstvwz";
    private static final String VOWELS = "aeiou";

    private final Random random = new Random(2019);
    private final StringBuilder pending = new StringBuilder();
    private long wordsLeft;

    GeneratedText(long words) {
        wordsLeft = words;
    }

    @Override
    public int read(char[] target, int offset, int length) {
        for (; pending.length() < length && wordsLeft > 0; wordsLeft--) {
            appendWord((int) Math.pow(VOCABULARY, random.nextDouble()) - 1);
            pending.append(' ');
        }
        if (pending.isEmpty() && wordsLeft == 0) {
            return -1;
        }
        int count = Math.min(length, pending.length());
        pending.getChars(0, count, target, offset);
        pending.delete(0, count);
        return count;
    }

    private void appendWord(int rank) {
        if (rank < COMMONEST.size()) {
            pending.append(COMMONEST.get(rank));
            return;
        }
        // The rank, written with syllables for digits.
        for (int rest = rank; rest > 0; rest /= CONSONANTS.length() * VOWELS.length()) {
            pending.append(CONSONANTS.charAt(rest % CONSONANTS.length()));
            pending.append(VOWELS.charAt(rest / CONSONANTS.length() % VOWELS.length()));
        }
    }

    @Override
    public void close() {}
}
