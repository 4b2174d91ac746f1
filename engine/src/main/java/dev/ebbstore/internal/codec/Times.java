package dev.ebbstore.internal.codec;

import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.MonthDay;
import java.time.OffsetDateTime;
import java.time.OffsetTime;
import java.time.Period;
import java.time.Year;
import java.time.YearMonth;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.Objects;

/** The types of {@code java.time} in evolving values, as numbers of {@link Wire}. These bytes never change. */
final class Times {
    private static final int LAST_NANO = 999_999_999;

    private Times() {}

    static void put(Instant value, Encoder out) {
        Wire.putLong(value.getEpochSecond(), out);
        Wire.putUnsigned(value.getNano(), out);
    }

    static Instant getInstant(Decoder in) {
        return Instant.ofEpochSecond(Wire.getLong(in), getNano(in));
    }

    static void put(Duration value, Encoder out) {
        Wire.putLong(value.toSeconds(), out);
        Wire.putUnsigned(value.toNanosPart(), out);
    }

    static Duration getDuration(Decoder in) {
        return Duration.ofSeconds(Wire.getLong(in), getNano(in));
    }

    static void put(LocalDate value, Encoder out) {
        Wire.putLong(value.toEpochDay(), out);
    }

    static LocalDate getDate(Decoder in) {
        return LocalDate.ofEpochDay(Wire.getLong(in));
    }

    static void put(LocalTime value, Encoder out) {
        Wire.putUnsigned(value.toNanoOfDay(), out);
    }

    static LocalTime getTime(Decoder in) {
        return LocalTime.ofNanoOfDay(Wire.getUnsigned(in));
    }

    static void put(LocalDateTime value, Encoder out) {
        put(value.toLocalDate(), out);
        put(value.toLocalTime(), out);
    }

    static LocalDateTime getDateTime(Decoder in) {
        return LocalDateTime.of(getDate(in), getTime(in));
    }

    static void put(ZoneOffset value, Encoder out) {
        Wire.putInt(value.getTotalSeconds(), out);
    }

    static ZoneOffset getOffset(Decoder in) {
        return ZoneOffset.ofTotalSeconds(Wire.getInt(in));
    }

    static void putZone(ZoneId value, Encoder out) {
        Wire.putString(value.getId(), out);
    }

    static ZoneId getZone(Decoder in) {
        return ZoneId.of(Objects.requireNonNullElse(Wire.getString(in), ""));
    }

    static void put(OffsetTime value, Encoder out) {
        put(value.toLocalTime(), out);
        put(value.getOffset(), out);
    }

    static OffsetTime getOffsetTime(Decoder in) {
        return OffsetTime.of(getTime(in), getOffset(in));
    }

    static void put(OffsetDateTime value, Encoder out) {
        put(value.toLocalDateTime(), out);
        put(value.getOffset(), out);
    }

    static OffsetDateTime getOffsetDateTime(Decoder in) {
        return OffsetDateTime.of(getDateTime(in), getOffset(in));
    }

    static void put(ZonedDateTime value, Encoder out) {
        put(value.toOffsetDateTime(), out);
        putZone(value.getZone(), out);
    }

    /** Keeps the instant, should the zone's rules have changed since it was written. */
    static ZonedDateTime getZonedDateTime(Decoder in) {
        return getOffsetDateTime(in).atZoneSameInstant(getZone(in));
    }

    static void put(Period value, Encoder out) {
        Wire.putInt(value.getYears(), out);
        Wire.putInt(value.getMonths(), out);
        Wire.putInt(value.getDays(), out);
    }

    static Period getPeriod(Decoder in) {
        return Period.of(Wire.getInt(in), Wire.getInt(in), Wire.getInt(in));
    }

    static void put(Year value, Encoder out) {
        Wire.putInt(value.getValue(), out);
    }

    static Year getYear(Decoder in) {
        return Year.of(Wire.getInt(in));
    }

    static void put(YearMonth value, Encoder out) {
        Wire.putInt(value.getYear(), out);
        Wire.putInt(value.getMonthValue(), out);
    }

    static YearMonth getYearMonth(Decoder in) {
        return YearMonth.of(Wire.getInt(in), Wire.getInt(in));
    }

    /** {@link YearMonth#parse} wants a plus sign before a year of five digits, which {@code toString} does not write. */
    static YearMonth parseYearMonth(String text) {
        return YearMonth.parse(text.matches("\\d{5,}-.*") ? "+" + text : text);
    }

    static void put(MonthDay value, Encoder out) {
        Wire.putInt(value.getMonthValue(), out);
        Wire.putInt(value.getDayOfMonth(), out);
    }

    static MonthDay getMonthDay(Decoder in) {
        return MonthDay.of(Wire.getInt(in), Wire.getInt(in));
    }

    private static int getNano(Decoder in) {
        return Wire.getHead(in, LAST_NANO) + 1;
    }
}
