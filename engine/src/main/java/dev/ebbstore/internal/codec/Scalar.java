package dev.ebbstore.internal.codec;

import static java.lang.invoke.MethodType.methodType;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.time.DateTimeException;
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
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The types without parts that an evolving value can hold: each one's name in a {@link Shape}, its bytes, and how its
 * text is read. The names and the bytes are stored, so they never change.
 */
final class Scalar {
    private static final Map<String, Scalar> BY_LABEL = new HashMap<>();
    private static final Map<Class<?>, Scalar> BY_TYPE = new HashMap<>();

    static final Scalar BYTE = add("byte", byte.class, Wire::putByte, Wire::getByte, Byte::valueOf);
    static final Scalar STRING = add("string", String.class, Wire::putString, Wire::getString, text -> text);

    /** Its writer takes a buffer too. */
    static final Scalar BYTES = add(
            "bytes",
            byte[].class,
            (BiConsumer<Object, Encoder>) Wire::putBytes,
            Wire::getBytes,
            HexFormat.of()::parseHex);

    static {
        BY_TYPE.put(ByteBuffer.class, BYTES);
        add("boolean", boolean.class, Wire::putBoolean, Wire::getBoolean, Scalar::parseBoolean);
        add("char", char.class, Wire::putChar, Wire::getChar, Scalar::parseChar);
        add("short", short.class, Wire::putShort, Wire::getShort, Short::valueOf);
        add("int", int.class, Wire::putInt, Wire::getInt, Integer::valueOf);
        add("long", long.class, Wire::putLong, Wire::getLong, Long::valueOf);
        add("float", float.class, Wire::putFloat, Wire::getFloat, text -> inRange(Float.valueOf(text), text));
        add("double", double.class, Wire::putDouble, Wire::getDouble, text -> inRange(Double.valueOf(text), text));
        add("biginteger", BigInteger.class, Wire::putBig, Wire::getBig, BigInteger::new);
        add("decimal", BigDecimal.class, Scalar::putDecimal, Scalar::getDecimal, BigDecimal::new);
        add("uuid", UUID.class, Scalar::putUuid, in -> new UUID(Wire.getBits(in), Wire.getBits(in)), UUID::fromString);
        add("instant", Instant.class, Times::put, Times::getInstant, Instant::parse);
        add("date", LocalDate.class, Times::put, Times::getDate, LocalDate::parse);
        add("time", LocalTime.class, Times::put, Times::getTime, LocalTime::parse);
        add("datetime", LocalDateTime.class, Times::put, Times::getDateTime, LocalDateTime::parse);
        add("offsettime", OffsetTime.class, Times::put, Times::getOffsetTime, OffsetTime::parse);
        add("offsetdatetime", OffsetDateTime.class, Times::put, Times::getOffsetDateTime, OffsetDateTime::parse);
        add("zoneddatetime", ZonedDateTime.class, Times::put, Times::getZonedDateTime, ZonedDateTime::parse);
        add("zone", ZoneId.class, Times::putZone, Times::getZone, ZoneId::of);
        add("offset", ZoneOffset.class, Times::put, Times::getOffset, ZoneOffset::of);
        add("duration", Duration.class, Times::put, Times::getDuration, Duration::parse);
        add("period", Period.class, Times::put, Times::getPeriod, Period::parse);
        add("year", Year.class, Times::put, Times::getYear, text -> Year.of(Integer.parseInt(text)));
        add("yearmonth", YearMonth.class, Times::put, Times::getYearMonth, Times::parseYearMonth);
        add("monthday", MonthDay.class, Times::put, Times::getMonthDay, MonthDay::parse);
    }

    final String label;

    /** A primitive, where there is one. */
    final Class<?> type;

    /** Takes no null. It writes a head only for a string or bytes, whose head is their length. */
    final BiConsumer<Object, Encoder> writer;

    /** The inverse of the writer, and so it returns null only for a string or bytes. */
    final Function<Decoder, ? extends @Nullable Object> reader;

    private final Class<?> boxed;
    private final Function<String, ?> parser;

    private Scalar(
            String label,
            Class<?> type,
            BiConsumer<Object, Encoder> writer,
            Function<Decoder, ? extends @Nullable Object> reader,
            Function<String, ?> parser) {
        this.label = label;
        this.type = type;
        this.boxed = methodType(type).wrap().returnType();
        this.writer = writer;
        this.reader = reader;
        this.parser = parser;
    }

    static Scalar named(String label) {
        Scalar scalar = BY_LABEL.get(label);
        if (scalar == null) {
            throw new IllegalArgumentException("\"" + label + "\" is no type of a component.");
        }
        return scalar;
    }

    /** The one for a class or its box, if any. */
    static @Nullable Scalar of(Class<?> type) {
        return BY_TYPE.get(methodType(type).unwrap().returnType());
    }

    boolean writesHead() {
        return this == STRING || this == BYTES;
    }

    /** Takes a value of this type or its text, and returns the value. Throws {@link IllegalArgumentException}. */
    Object valueOf(Object given) {
        if (boxed.isInstance(given)) {
            return given;
        }
        if (!(given instanceof String) && !(given instanceof Number && Number.class.isAssignableFrom(boxed))) {
            throw new IllegalArgumentException("it is a " + given.getClass().getSimpleName());
        }
        try {
            return parser.apply(given.toString());
        } catch (DateTimeException e) {
            throw new IllegalArgumentException(e.getMessage(), e);
        }
    }

    @SuppressWarnings("unchecked") // The writer is given only values of its type.
    private static <T> Scalar add(
            String label,
            Class<T> type,
            BiConsumer<? super T, Encoder> writer,
            Function<Decoder, @Nullable T> reader,
            Function<String, T> parser) {
        Scalar scalar = new Scalar(label, type, (BiConsumer<Object, Encoder>) writer, reader, parser);
        BY_LABEL.put(label, scalar);
        BY_TYPE.put(type, scalar);
        return scalar;
    }

    private static void putDecimal(BigDecimal value, Encoder out) {
        Wire.putBig(value.unscaledValue(), out);
        Wire.putInt(value.scale(), out);
    }

    private static BigDecimal getDecimal(Decoder in) {
        byte[] large = Wire.getBytes(in);
        return large == null
                ? BigDecimal.valueOf(Wire.getLong(in), Wire.getInt(in))
                : new BigDecimal(new BigInteger(large), Wire.getInt(in));
    }

    private static void putUuid(UUID value, Encoder out) {
        Wire.putBits(value.getMostSignificantBits(), out);
        Wire.putBits(value.getLeastSignificantBits(), out);
    }

    private static Boolean parseBoolean(String text) {
        if (List.of("true", "false").stream().noneMatch(text::equalsIgnoreCase)) {
            throw new IllegalArgumentException("it is neither true nor false");
        }
        return Boolean.valueOf(text);
    }

    /** Half a surrogate pair cannot be printed, so it is written as in Java source. */
    private static Character parseChar(String text) {
        if (text.matches("\\\\u\\p{XDigit}{4}")) {
            return (char) HexFormat.fromHexDigits(text.substring(2));
        }
        if (text.length() != 1) {
            throw new IllegalArgumentException("it is not one character");
        }
        return text.charAt(0);
    }

    /** The JDK's parsers round a number that is too large to infinity. */
    private static <N extends Number> N inRange(N number, String text) {
        if (Double.isInfinite(number.doubleValue()) && !text.endsWith("Infinity")) {
            throw new IllegalArgumentException("it is out of range");
        }
        return number;
    }
}
