package dev.ebbstore.cli.form;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;

/** Doubles as text. */
final class DoubleText {
    // The JDK's parser also takes "1d" and "0x1p3", which are more likely mistakes.
    private static final Pattern DECIMAL = Pattern.compile("[+-]?(\\d++(\\.\\d*+)?|\\.\\d++)([eE][+-]?\\d++)?");

    /** As Java, C, Python and R write them, in lower case. */
    private static final Map<String, Double> NAMED = Map.of(
            "nan",
            Double.NaN,
            "inf",
            Double.POSITIVE_INFINITY,
            "+inf",
            Double.POSITIVE_INFINITY,
            "-inf",
            Double.NEGATIVE_INFINITY,
            "infinity",
            Double.POSITIVE_INFINITY,
            "+infinity",
            Double.POSITIVE_INFINITY,
            "-infinity",
            Double.NEGATIVE_INFINITY);

    /** A double keeps any number of so many digits, unless it is tiny. */
    private static final int SAFE_DIGITS = 15;

    /** No double's exact value is longer. */
    private static final int MAX_CHARACTERS = 1100;

    private DoubleText() {}

    static Double parse(String cell) {
        String text = TextForm.withAsciiMinus(cell);
        Double named = NAMED.get(text.toLowerCase(Locale.ROOT));
        if (named != null) {
            return named;
        }
        if (!DECIMAL.matcher(text).matches()) {
            throw new IllegalArgumentException("malformed");
        }
        double number = Double.parseDouble(text);
        if (Double.isInfinite(number)) {
            throw new IllegalArgumentException("out of range");
        }
        return number;
    }

    /** Prints no exponent, which people misread and tools for amounts of money refuse. */
    static String print(Double number) {
        String text = number.toString();
        if (text.indexOf('E') < 0) {
            return text;
        }
        String plain = new BigDecimal(text).stripTrailingZeros().toPlainString();
        return plain.indexOf('.') < 0 ? plain + ".0" : plain;
    }

    /** Whether the nearest double differs from a valid text in a digit that the text has. */
    static boolean losesDigits(String text) {
        double number = parse(text);
        if (!Double.isFinite(number) || (text.length() <= SAFE_DIGITS && Math.abs(number) >= Double.MIN_NORMAL)) {
            return false;
        }
        if (text.length() > MAX_CHARACTERS) {
            return true;
        }
        try {
            BigDecimal written = new BigDecimal(TextForm.withAsciiMinus(text)).stripTrailingZeros();
            MathContext digits = new MathContext(written.precision(), RoundingMode.HALF_EVEN);
            return written.compareTo(BigDecimal.valueOf(number)) != 0
                    && written.compareTo(new BigDecimal(number, digits)) != 0;
        } catch (NumberFormatException | ArithmeticException hugeExponent) {
            return true;
        }
    }
}
