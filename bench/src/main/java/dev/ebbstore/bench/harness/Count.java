package dev.ebbstore.bench.harness;

import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.TypeConversionException;

/** The value of a numeric flag, in a full run and in a quick one. The two differ only in a default. */
public record Count(int full, int quick) {
    private static final int THOUSAND = 1_000;
    private static final int MILLION = 1_000_000;
    private static final long MAX = 1_000_000_000;
    private static final Pattern COUNT = Pattern.compile("(\\d{1,10}|\\d{1,3}(?:[,_]\\d{3}){1,3})([km]?)");

    /** Reads 100000, 100,000, 100_000, 100k or 10M. */
    public static Count parse(String text) {
        Matcher matcher = COUNT.matcher(text.toLowerCase(Locale.ROOT));
        long count = 0;
        if (matcher.matches()) {
            long unit = switch (matcher.group(2)) {
                case "k" -> THOUSAND;
                case "m" -> MILLION;
                default -> 1;
            };
            count = Long.parseLong(matcher.group(1).replaceAll("[,_]", "")) * unit;
        }
        if (count == 0) {
            throw new TypeConversionException(
                    "'" + text + "' is not a positive whole number. Write it like 5000, 100k or 10M.");
        }
        if (count > MAX) {
            throw new TypeConversionException("'" + text + "' is too large. No count may exceed 1000M.");
        }
        return new Count((int) count, (int) count);
    }

    /** Returns the text that the help shows for a default. */
    @Override
    public String toString() {
        return spell(full) + ", or " + spell(quick) + " with --quick";
    }

    private static String spell(int count) {
        if (count % MILLION == 0) {
            return count / MILLION + "M";
        }
        return count % THOUSAND == 0 ? count / THOUSAND + "k" : Integer.toString(count);
    }
}
