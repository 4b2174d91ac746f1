package dev.ebbstore;

import dev.ebbstore.internal.codec.DirectCodec;
import dev.ebbstore.internal.codec.Evolving;
import dev.ebbstore.internal.codec.EvolvingCodec;
import dev.ebbstore.internal.codec.FixedCodec;
import dev.ebbstore.internal.codec.MappedCodec;
import dev.ebbstore.internal.codec.PairCodec;
import dev.ebbstore.internal.codec.RecordCodec;
import dev.ebbstore.internal.codec.ReversedCodec;
import dev.ebbstore.internal.codec.StringCodec;
import dev.ebbstore.internal.codec.UntypedEvolving;
import dev.ebbstore.internal.codec.UntypedRecord;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Map;
import java.util.UUID;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The built-in codecs. All are thread-safe, and the constants encode without allocating. Those for other libraries'
 * types are in {@link AgronaCodecs} and {@link ChronicleCodecs}.
 *
 * <pre>{@code
 * record Visit(String page, Instant time) {}
 *
 * OrderedMap<Visit, String> visitors = store.map("visitors", Codecs.record(Visit.class), Codecs.STRING);
 * }</pre>
 *
 * <p>A codec throws {@link IllegalArgumentException} for a value that it cannot encode, and the map is then unchanged.
 */
public final class Codecs {
    /**
     * UTF-8, so ordered by code point. That differs from {@link String#compareTo} only in putting characters beyond
     * U+FFFF after U+E000 to U+FFFF. A lone surrogate is refused. Named "string".
     */
    public static final Codec<String> STRING = StringCodec.INSTANCE;

    /** The bytes themselves, in unsigned order. Reading into an array fills it from index 0. Named "bytes". */
    public static final Codec<byte[]> BYTES = DirectCodec.ARRAY;

    /**
     * The bytes from a buffer's position to its limit, in unsigned order, where {@link ByteBuffer#compareTo} is signed.
     * Encoding moves neither. Reading into a buffer replaces its contents, and leaves the position at 0 and the limit
     * at the length. Named "bytes", so a map of {@link #BYTES} opens with it too.
     */
    public static final Codec<ByteBuffer> BYTE_BUFFER = DirectCodec.BUFFER;

    /** Signed order, in 8 bytes. As values, these are stored as packed numbers. Named "long". */
    public static final Codec<Long> LONG = FixedCodec.LONG;

    /** Signed order, in 4 bytes. Named "int". */
    public static final Codec<Integer> INTEGER = FixedCodec.INTEGER;

    /**
     * The order of {@link Double#compare}, in 8 bytes: -0.0 is below 0.0, and all NaNs are one value, the greatest.
     * Named "double".
     */
    public static final Codec<Double> DOUBLE = FixedCodec.DOUBLE;

    /**
     * The order of {@link java.util.UUID#compareTo}, in 16 bytes. That compares signed halves, so it is not the order
     * of the text form. Named "uuid".
     */
    public static final Codec<UUID> UUID = FixedCodec.UUIDS;

    /** The order of time, to the nanosecond, in 12 bytes. Named "instant". */
    public static final Codec<Instant> INSTANT = FixedCodec.INSTANT;

    private Codecs() {}

    /**
     * A codec for composite keys, ordered by their first parts and then by their second. Nest pairs for more parts. A
     * first part takes 2 more bytes and 1 for each zero byte in it, unless it is a built-in of fixed size.
     *
     * @param <A> the type of the first part
     * @param <B> the type of the second part
     * @param first encodes the first part
     * @param second encodes the second part
     * @return a codec with a name such as "pair(string,long)"
     * @see KeyRange#withFirst
     */
    public static <A, B> Codec<Pair<A, B>> pair(Codec<A> first, Codec<B> second) {
        return new PairCodec<>(first, second);
    }

    /**
     * A codec for a record. As a key it sorts by its components in their order, each in its natural order, and
     * {@link KeyRange#withLeading} selects by the first few. A component may not be null, and is one of these:
     *
     * <ul>
     *   <li>a primitive or its box, an enum, {@link java.math.BigDecimal} or {@link java.time.LocalDate};
     *   <li>{@link String}, {@code byte[]}, {@link ByteBuffer}, {@link java.util.UUID} or {@link Instant};
     *   <li>another record, or a {@link java.util.List} or {@link java.util.Optional} of any of these.
     * </ul>
     *
     * <p>In a key, decimals that compare as equal are the same, and are read without trailing zeros after the point. In
     * a value they keep their scale. Lists are read as unmodifiable ones.
     *
     * <p>The codec's name lists the components and their types, and the constants of enums, but no class. So a class
     * may be renamed or moved, and after any other change its maps refuse to open and say what differs. For
     * values whose class may change, use {@link #evolving}.
     *
     * @param <R> the record
     * @param type its class. In a named module, it must be public and exported, or its package opened to
     *     {@code dev.ebbstore}.
     * @return a codec with a name such as "record(x:int,y:int)"
     * @throws IllegalArgumentException if a component has another type, or the class cannot be reached
     */
    public static <R extends Record> Codec<R> record(Class<R> type) {
        return RecordCodec.of(type);
    }

    /**
     * A codec for values whose class may change between releases of a program. Components, enum constants and the cases
     * of a sealed type are matched by name, at any depth. A class may add, drop and reorder them, and no entry is
     * rewritten for that, so an earlier release can still open the map.
     *
     * <ul>
     *   <li>A component that an entry lacks is read as an empty collection, array or optional, or as null, zero or false.
     *   <li>An entry with a constant or a case that the class lacks throws {@link IllegalArgumentException} when it is read.
     *   <li>{@link Store#map} refuses a changed type, and what looks like a rename: see {@link Store#convertMap}.
     *   <li>It also opens a map whose values were written by {@link #record}, and then rewrites them, once.
     * </ul>
     *
     * <p>A component may be null. Its type is one that {@link #record} takes, or a {@link java.util.Set}, a {@link Map},
     * an array of primitives, a sealed interface of records, {@link java.math.BigInteger}, or a date, time, zone or
     * amount of {@code java.time}. Collections are read as unmodifiable ones, in the order in which they were written.
     *
     * <p>The codec serves only for a map's whole values: not for keys, and not inside another codec.
     *
     * @param <R> the type of the values
     * @param type a record class or a sealed interface of records, which can be reached as for {@link #record}
     * @return a codec with a name such as "evolving(record(x:int,y:int))", which may have more than 1,000 characters
     * @throws IllegalArgumentException if a component has another type, a type contains itself or nests more than 64
     *     deep, or all names and types take more than 65,536 characters
     */
    public static <R> Codec<R> evolving(Class<R> type) {
        return EvolvingCodec.of(type);
    }

    /**
     * A codec that reads and writes the bytes of {@link #record} or {@link #evolving} without the record's class, for
     * tools. A record is a map from the names of its components to these forms, which come back as the same bytes:
     *
     * <ul>
     *   <li>A type without parts is itself, and may also be written as its text. An enum constant is its name.
     *   <li>A list, a set or an array is a list. A map is a map if its keys are strings, and otherwise a list of pairs.
     *   <li>An optional is its content, or null. An optional within another is put in a list.
     *   <li>A case of a sealed type has its name under "#case". If a map has several shapes, each value names its own
     *       under "#shape". A value without one is written in the last.
     * </ul>
     *
     * @param name such as a map's {@link MapInfo#valueCodec}
     * @return a codec of that name
     * @throws IllegalArgumentException if the name is of another codec, or was too long to list all its components
     */
    public static Codec<Map<String, @Nullable Object>> untyped(String name) {
        return name.startsWith(Evolving.KIND) ? new UntypedEvolving(Evolving.parse(name)) : UntypedRecord.of(name);
    }

    /**
     * A codec with the opposite order. It takes as many bytes as a part does in {@link ByteSink#putPart}. The ends of a
     * {@link KeyRange} are in the map's order, so the greater value comes first.
     *
     * @param <T> the type that it encodes
     * @param codec the codec to reverse
     * @return a codec with a name such as "reversed(long)"
     */
    public static <T> Codec<T> reversed(Codec<T> codec) {
        return new ReversedCodec<>(codec);
    }

    /**
     * A codec that stores one type as another, with that one's bytes and order.
     *
     * @param <S> the type that is stored
     * @param <T> the type that it encodes
     * @param name the new codec's {@link Codec#name}, which should change whenever the functions' meaning does
     * @param stored encodes the stored type
     * @param fromStored converts what was read; thread-safe
     * @param toStored the inverse; thread-safe
     * @return the codec
     * @throws IllegalArgumentException if the name is empty or has more than 1,000 characters
     */
    public static <S, T> Codec<T> mapped(
            String name,
            Codec<S> stored,
            Function<? super S, ? extends T> fromStored,
            Function<? super T, ? extends S> toStored) {
        return new MappedCodec<>(name, stored, fromStored, toStored);
    }
}
