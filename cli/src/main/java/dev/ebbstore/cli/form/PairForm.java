package dev.ebbstore.cli.form;

import dev.ebbstore.Codec;
import dev.ebbstore.Codecs;
import dev.ebbstore.KeyRange;
import dev.ebbstore.Pair;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * Pairs as text: the parts with a bar between them. In the first, a backslash stands before a bar or a backslash.
 *
 * @param first the form of the first part
 * @param second that of the second
 * @param takesLeading whether a range may give only the leading components
 */
public record PairForm<A, B>(Form<A> first, Form<B> second, boolean takesLeading) implements Form<Pair<A, B>> {
    private static final Pattern ESCAPED = Pattern.compile("\\\\([\\\\|])");
    private static final String OPENING = "pair(";

    /** Escapes double at each level of first parts. */
    private static final int MAX_DEPTH = 8;

    /** The names of a pair's two codecs, or none if the name is no pair's. */
    public static List<String> parts(String codecName) {
        if (!codecName.startsWith(OPENING) || !codecName.endsWith(")")) {
            return List.of();
        }
        String parts = codecName.substring(OPENING.length(), codecName.length() - 1);
        for (int at = 0, depth = 0; at < parts.length() - 1 && depth < MAX_DEPTH; at++) {
            char c = parts.charAt(at);
            if (c == ',' && depth == 0 && at > 0) {
                return List.of(parts.substring(0, at), parts.substring(at + 1));
            }
            depth += c == '(' ? 1 : c == ')' ? -1 : 0;
        }
        return List.of();
    }

    @Override
    public Codec<Pair<A, B>> codec() {
        return Codecs.pair(first.codec(), second.codec());
    }

    @Override
    public Pair<A, B> parse(String text) {
        try {
            Pair<String, String> parts = split(text);
            return new Pair<>(first.parse(parts.first()), second.parse(parts.second()));
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException(
                    TextForm.quote(text) + " is not two parts with | between them: "
                            + first.codec().name() + "|" + second.codec().name(),
                    e);
        }
    }

    @Override
    public String print(Pair<A, B> pair) {
        return escape(first.print(pair.first())) + "|" + second.print(pair.second());
    }

    @Override
    public Optional<String> rounding(String validText) {
        Pair<String, String> parts = split(validText);
        return first.rounding(parts.first()).or(() -> second.rounding(parts.second()));
    }

    @Override
    public List<Object> leading(String text) {
        int end = endOfPart(text, 0);
        List<Object> leading = new ArrayList<>(
                takesLeading && end < text.length() ? second.leading(text.substring(end + 1)) : List.of());
        if (takesLeading && (end == text.length() || !leading.isEmpty())) {
            leading.add(0, first.parse(unescape(text.substring(0, end))));
        }
        return leading;
    }

    @Override
    public KeyRange<Pair<A, B>> startingWith(String text) {
        return leading(text).isEmpty() ? KeyRange.prefix(parse(text)) : at(text);
    }

    @Override
    public List<TableColumn> columns() {
        return List.of(TableColumn.whole(true));
    }

    static String escape(String part) {
        return part.replace("\\", "\\\\").replace("|", "\\|");
    }

    static String unescape(String part) {
        return ESCAPED.matcher(part).replaceAll("$1");
    }

    /** The index of the next bar that is not escaped, or else the text's length. */
    static int endOfPart(String text, int start) {
        int at = start;
        while (at < text.length() && text.charAt(at) != '|') {
            at += text.startsWith("\\|", at) || text.startsWith("\\\\", at) ? 2 : 1;
        }
        return at;
    }

    private static Pair<String, String> split(String text) {
        int end = endOfPart(text, 0);
        if (end == text.length()) {
            throw new IllegalArgumentException("one part only");
        }
        return new Pair<>(unescape(text.substring(0, end)), text.substring(end + 1));
    }
}
