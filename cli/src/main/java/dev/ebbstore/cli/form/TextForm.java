package dev.ebbstore.cli.form;

import dev.ebbstore.ByteSink;
import dev.ebbstore.ByteSource;
import dev.ebbstore.Codec;
import dev.ebbstore.Codecs;
import dev.ebbstore.KeyRange;
import java.time.DateTimeException;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The form of a codec that has no parts.
 *
 * @param codec the codec to open a map with
 * @param isFreeText whether a text may hold any character, and so may need escaping
 * @param expected what a text must be, for messages
 * @param parser may throw for any other text
 * @param printer the inverse of the parser
 * @param rounds whether parsing a valid text changes digits that it has
 */
public record TextForm<T>(
        Codec<T> codec,
        boolean isFreeText,
        String expected,
        Function<String, T> parser,
        Function<T, String> printer,
        Predicate<String> rounds)
        implements Form<T> {
    private static final int SHOWN_CHARACTERS = 60;

    // The JDK's parser also takes "1-2-3-4-5", which is more likely a mistake.
    private static final Pattern UUID_TEXT = Pattern.compile("\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}");

    /** Tools write whole numbers as 12.0 or 12.00. A third zero could be a separator of thousands. */
    private static final Pattern ZERO_FRACTION = Pattern.compile("\\.00?$");

    /** Databases write +01 or +0100, and a space for the T. */
    private static final Pattern OFFSET_WITHOUT_COLON = Pattern.compile("([+-]\\d\\d)(\\d\\d)?$");

    public static final TextForm<Long> LONG =
            of(Codecs.LONG, "a whole number of 64 bits, as in -1234", text -> Long.valueOf(whole(text)));

    static final TextForm<Double> DOUBLE = new TextForm<>(
            Codecs.DOUBLE,
            false,
            "a number with a decimal point, as in -1234.5",
            text -> DoubleText.parse(trim(text)),
            DoubleText::print,
            text -> DoubleText.losesDigits(trim(text)));

    private static final List<TextForm<?>> BUILT_IN = List.of(
            new TextForm<>(Codecs.STRING, true, "text", text -> text, text -> text, text -> false),
            LONG,
            of(Codecs.INTEGER, "a whole number of 32 bits, as in -1234", text -> Integer.valueOf(whole(text))),
            DOUBLE,
            of(Codecs.UUID, "a UUID of 36 characters", text -> UUID.fromString(matching(UUID_TEXT, text))),
            of(Codecs.INSTANT, "a time with its zone, as in 2026-01-31T09:30:00Z", TextForm::parseInstant));

    /** The form of a built-in codec, and for any other the encoded bytes in hex. */
    static TextForm<?> of(String codecName) {
        for (TextForm<?> form : BUILT_IN) {
            if (form.codec.name().equals(codecName)) {
                return form;
            }
        }
        return hex(codecName);
    }

    static boolean isHex(Form<?> form) {
        return form.codec() instanceof Encoded;
    }

    static TextForm<byte[]> hex(String codecName) {
        HexFormat hex = HexFormat.of();
        return new TextForm<>(
                new Encoded(codecName),
                false,
                "pairs of hex digits, the form of the codec \"" + codecName + "\"",
                text -> hex.parseHex(trim(text)),
                hex::formatHex,
                text -> false);
    }

    @Override
    public T parse(String text) {
        try {
            return parser.apply(text);
        } catch (IllegalArgumentException | DateTimeException e) {
            throw new IllegalArgumentException(quote(text) + " is not " + expected, e);
        }
    }

    @Override
    public String print(T item) {
        return printer.apply(item);
    }

    @Override
    public Optional<String> rounding(String validText) {
        return rounds.test(validText)
                ? Optional.of("a double cannot hold " + quote(validText) + ", so it is stored as "
                        + quote(print(parse(validText))))
                : Optional.empty();
    }

    @Override
    public List<Object> leading(String text) {
        return List.of();
    }

    @Override
    public KeyRange<T> startingWith(String text) {
        T prefix = parse(text);
        if (!isFreeText && !isHex(this)) {
            throw noPrefix();
        }
        return KeyRange.prefix(prefix);
    }

    @Override
    public List<TableColumn> columns() {
        return List.of(TableColumn.whole(isFreeText));
    }

    public static IllegalArgumentException noPrefix() {
        return new IllegalArgumentException("--prefix needs keys that are text or hex; use --from and --to");
    }

    /** A user's text for a message, cut if it is long. */
    public static String quote(String text) {
        if (text.codePointCount(0, text.length()) <= SHOWN_CHARACTERS) {
            return "\"" + text + "\"";
        }
        return "\"" + text.substring(0, text.offsetByCodePoints(0, SHOWN_CHARACTERS)) + "...\"";
    }

    /** Also takes off the no-break spaces that spreadsheets leave. */
    public static String trim(String text) {
        return text.replace('\u00A0', ' ').strip();
    }

    private static <T> TextForm<T> of(Codec<T> codec, String expected, Function<String, T> parser) {
        return new TextForm<>(codec, false, expected, text -> parser.apply(trim(text)), String::valueOf, text -> false);
    }

    static String whole(String text) {
        return ZERO_FRACTION.matcher(withAsciiMinus(text)).replaceFirst("");
    }

    /** Some locales write the typographer's minus sign. */
    static String withAsciiMinus(String number) {
        return number.replace('\u2212', '-');
    }

    private static Instant parseInstant(String text) {
        String iso = text.replace(' ', 'T');
        Matcher offset = OFFSET_WITHOUT_COLON.matcher(iso);
        if (offset.find()) {
            iso = offset.replaceFirst(offset.group(2) == null ? "$1:00" : "$1:$2");
        }
        return Instant.parse(iso);
    }

    private static String matching(Pattern pattern, String text) {
        if (!pattern.matcher(text).matches()) {
            throw new IllegalArgumentException("malformed");
        }
        return text;
    }

    /** Stands in for any codec, and passes its bytes through. */
    private record Encoded(String name) implements Codec<byte[]> {
        @Override
        public void encode(byte[] value, ByteSink out) {
            Codecs.BYTES.encode(value, out);
        }

        @Override
        public byte[] decode(ByteSource in) {
            return Codecs.BYTES.decode(in);
        }
    }
}
