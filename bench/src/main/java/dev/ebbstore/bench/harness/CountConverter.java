package dev.ebbstore.bench.harness;

import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads a count from the command line: 100000, 100,000, 100_000, 100k or 10M. */
public final class CountConverter implements ITypeConverter<Integer> {
    private static final long MAX = 1_000_000_000;
    private static final Pattern COUNT = Pattern.compile("(\\d{1,10}|\\d{1,3}(?:[,_]\\d{3}){1,3})([km]?)");

    @Override
    public Integer convert(String text) {
        Matcher matcher = COUNT.matcher(text.toLowerCase(Locale.ROOT));
        if (matcher.matches()) {
            long unit = switch (matcher.group(2)) {
                case "k" -> 1_000;
                case "m" -> 1_000_000;
                default -> 1;
            };
            long count = Long.parseLong(matcher.group(1).replaceAll("[,_]", "")) * unit;
            if (count >= 1 && count <= MAX) {
                return (int) count;
            }
        }
        throw new TypeConversionException(
                "'" + text + "' is not a whole number from 1 to 1000M. Write it like 5000, 100k or 10M.");
    }
}
