package dev.ebbstore.cli.search;

import dev.ebbstore.cli.CommandException;
import dev.ebbstore.cli.text.WordReader;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** The distinct words to look for, and whether any one of them is enough. */
record Query(List<String> words, boolean any) {
    /** What an InvertedIndex accepts. */
    private static final int MAX_WORDS = 1024;

    /** AND or OR, in capitals, overrides the default. */
    static Query parse(String text, boolean anyByDefault) {
        Set<String> words = new LinkedHashSet<>();
        boolean and = false;
        boolean or = false;
        for (String token : text.split("(?U)\\s+", -1)) {
            switch (token) {
                case "AND" -> and = true;
                case "OR" -> or = true;
                default -> words.addAll(WordReader.split(token));
            }
        }
        if (and && or) {
            throw new CommandException("the query '" + text + "' has both AND and OR; use one of them");
        }
        if (words.isEmpty()) {
            throw new CommandException("the query '" + text + "' has no word; words are made of letters and digits");
        }
        if (words.size() > MAX_WORDS) {
            throw new CommandException("a query has " + words.size() + " words and may have at most " + MAX_WORDS);
        }
        return new Query(List.copyOf(words), or || (anyByDefault && !and));
    }

    @Override
    public String toString() {
        return String.join(any ? " OR " : " AND ", words);
    }
}
