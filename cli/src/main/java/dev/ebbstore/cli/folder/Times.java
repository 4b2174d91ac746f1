package dev.ebbstore.cli.folder;

import java.time.Instant;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.DateTimeParseException;
import java.time.format.ResolverStyle;
import java.time.temporal.TemporalAccessor;
import java.util.List;
import java.util.Locale;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads and writes times in ISO 8601. One without an offset is in this machine's time zone. */
final class Times implements ITypeConverter<Instant> {
    static final String EXAMPLES = "as in 2026-03-01T14:30:00Z, or '2026-03-01 14:30' in local time";

    private static final DateTimeFormatter PRINTED = DateTimeFormatter.ofPattern(
                    "uuuu-MM-dd'T'HH:mm:ss.SSSX", Locale.ROOT)
            .withZone(ZoneOffset.UTC);

    /** Lenient only in the offset, which may be Z, +01, +0100 or +01:00. */
    private static final DateTimeFormatter TYPED = new DateTimeFormatterBuilder()
            .parseCaseInsensitive()
            .append(DateTimeFormatter.ISO_LOCAL_DATE_TIME)
            .appendPattern("[[ ]XXX][[ ]X]")
            .toFormatter(Locale.ROOT)
            .withResolverStyle(ResolverStyle.STRICT);

    static String format(Instant time) {
        return PRINTED.format(time);
    }

    @Override
    public Instant convert(String text) {
        return parse(text, ZoneId.systemDefault());
    }

    static Instant parse(String text, ZoneId zone) {
        String iso = text.strip().replaceFirst("(?<=\\d)[ \t]+(?=\\d)", "T").replaceFirst("(?i) ?UTC$", "Z");
        TemporalAccessor parsed;
        try {
            parsed = TYPED.parseBest(iso, OffsetDateTime::from, LocalDateTime::from);
        } catch (DateTimeParseException e) {
            throw new TypeConversionException("'" + text + "' is not a date with a time of day, " + EXAMPLES);
        }
        if (parsed instanceof OffsetDateTime exact) {
            return exact.toInstant();
        }
        LocalDateTime local = (LocalDateTime) parsed;
        List<ZoneOffset> offsets = zone.getRules().getValidOffsets(local);
        if (offsets.size() != 1) {
            throw new TypeConversionException("'" + text + "' " + (offsets.isEmpty() ? "never comes" : "comes twice")
                    + " in " + zone + ", as the clocks change; add an offset, such as Z or +01:00");
        }
        return local.toInstant(offsets.get(0));
    }
}
