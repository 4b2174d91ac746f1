package dev.ebbstore.internal.codec;

import static java.lang.invoke.MethodType.methodType;

import dev.ebbstore.ByteSink;
import dev.ebbstore.ByteSource;
import dev.ebbstore.Codec;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How one type is stored within a record. The handles of a record's components are joined into one, which the JIT
 * compiles as it would a codec written by hand: nothing is boxed, and no call is looked up.
 *
 * @param name the type's part of the codec's name
 * @param writer takes a value and a {@link ByteSink}
 * @param reader takes a {@link ByteSource}, and returns a value
 */
record Layout(String name, MethodHandle writer, MethodHandle reader) {
    // A marker goes before each element of a list, so that a list sorts before its extensions.
    static final int END = 0;
    static final int MORE = 1;

    static final int ONE_BYTE_CONSTANTS = 256;

    /** Null unless the type has no parts. One that ends its record needs nothing to mark its own end. */
    static @Nullable Layout ofPlain(Class<?> type, boolean isLast) {
        Class<?> unboxed = methodType(type).unwrap().returnType();
        if (unboxed.isPrimitive() && unboxed != void.class) {
            return ofMethods(unboxed.getName(), unboxed, Scalars.class, "put", "get" + capitalized(unboxed));
        } else if (type == String.class) {
            return isLast
                    ? ofCodec(StringCodec.INSTANCE)
                    : ofMethods("string", type, Delimited.class, "writeString", "readString");
        } else if (type == byte[].class || type == ByteBuffer.class) {
            Codec<?> raw = type == byte[].class ? DirectCodec.ARRAY : DirectCodec.BUFFER;
            return isLast ? ofCodec(raw) : ofPart(raw);
        } else if (type == UUID.class || type == Instant.class) {
            return ofCodec(type == UUID.class ? FixedCodec.UUIDS : FixedCodec.INSTANT);
        } else if (type == LocalDate.class) {
            return ofMethods("date", type, Scalars.class, "put", "getDate");
        } else if (type == BigDecimal.class) {
            return ofMethods("decimal", type, Decimals.class, "put", "get");
        }
        return type.isEnum() ? ofEnum(type.getEnumConstants()) : null;
    }

    /** A primitive's name as it stands in the name of a method. */
    static String capitalized(Class<?> primitive) {
        String name = primitive.getName();
        return Character.toUpperCase(name.charAt(0)) + name.substring(1);
    }

    Layout inList() {
        return around("list", List.class, "putList", "getList");
    }

    Layout inOptional() {
        return around("optional", Optional.class, "putOptional", "getOptional");
    }

    /** The same bytes, through handles that take and return the given type. */
    Layout as(Class<?> type) {
        return new Layout(
                name,
                writer.asType(methodType(void.class, type, ByteSink.class)),
                reader.asType(methodType(type, ByteSource.class)));
    }

    /** Makes the writer refuse null, with a message that names the place. */
    Layout refusingNull(String place) {
        MethodHandle check = find(Layout.class, "present", methodType(Object.class, String.class, Object.class));
        Layout any = as(Object.class);
        return new Layout(name, MethodHandles.filterArguments(any.writer, 0, check.bindTo(place)), any.reader);
    }

    private Layout around(String kind, Class<?> type, String put, String get) {
        Layout any = as(Object.class);
        return new Layout(
                kind + "(" + name + ")",
                find(Layout.class, put, methodType(void.class, MethodHandle.class, type, ByteSink.class))
                        .bindTo(any.writer),
                find(Layout.class, get, methodType(type, MethodHandle.class, ByteSource.class))
                        .bindTo(any.reader));
    }

    private static Layout ofMethods(String name, Class<?> type, Class<?> owner, String put, String get) {
        return new Layout(
                name,
                find(owner, put, methodType(void.class, type, ByteSink.class)),
                find(owner, get, methodType(type, ByteSource.class)));
    }

    private static Layout ofCodec(Codec<?> codec) {
        return through(codec, Layout.class, "encode", "decode");
    }

    private static Layout ofPart(Codec<?> codec) {
        return through(codec, Delimited.class, "write", "read");
    }

    private static Layout through(Codec<?> codec, Class<?> owner, String put, String get) {
        return new Layout(
                codec.name(),
                find(owner, put, methodType(void.class, Codec.class, Object.class, ByteSink.class))
                        .bindTo(codec),
                find(owner, get, methodType(Object.class, Codec.class, ByteSource.class))
                        .bindTo(codec));
    }

    private static Layout ofEnum(Object[] constants) {
        List<String> names =
                Stream.of(constants).map(each -> ((Enum<?>) each).name()).toList();
        return new Layout(
                RecordNames.of(RecordNames.ENUM, names),
                find(Layout.class, "putEnum", methodType(void.class, Object[].class, Enum.class, ByteSink.class))
                        .bindTo(constants),
                find(Layout.class, "getEnum", methodType(Object.class, Object[].class, ByteSource.class))
                        .bindTo(constants));
    }

    private static MethodHandle find(Class<?> owner, String method, MethodType type) {
        try {
            return MethodHandles.lookup().findStatic(owner, method, type);
        } catch (ReflectiveOperationException e) {
            throw new LinkageError(e.getMessage(), e);
        }
    }

    // What the handles call.

    static Object present(String place, @Nullable Object value) {
        if (value == null) {
            throw new IllegalArgumentException(
                    place + " is null, which cannot be stored. Declare a part that may be absent as an Optional."
                            + " In a value, Codecs.evolving accepts null.");
        }
        return value;
    }

    static <T> void encode(Codec<T> codec, T value, ByteSink out) {
        codec.encode(value, out);
    }

    static <T> T decode(Codec<T> codec, ByteSource in) {
        return codec.decode(in);
    }

    @SuppressWarnings("EnumOrdinal") // The codec's name lists the constants, so their order cannot change unseen.
    static void putEnum(Object[] constants, Enum<?> value, ByteSink out) {
        putOrdinal(value.ordinal(), constants.length, out);
    }

    static Object getEnum(Object[] constants, ByteSource in) {
        return constants[getOrdinal(constants.length, in)];
    }

    static void putOrdinal(int ordinal, int constants, ByteSink out) {
        if (constants > ONE_BYTE_CONSTANTS) {
            out.putByte(ordinal >> Byte.SIZE);
        }
        out.putByte(ordinal);
    }

    static int getOrdinal(int constants, ByteSource in) {
        int ordinal = constants > ONE_BYTE_CONSTANTS ? Scalars.getChar(in) : in.getByte() & 0xFF;
        if (ordinal >= constants) {
            throw new IllegalArgumentException("An enum of " + constants + " constants has no number " + ordinal
                    + ". Did another codec write the bytes?");
        }
        return ordinal;
    }

    static void putList(MethodHandle element, List<?> list, ByteSink out) throws Throwable {
        for (Object each : list) {
            out.putByte(MORE);
            element.invokeExact(each, out);
        }
        out.putByte(END);
    }

    static List<?> getList(MethodHandle element, ByteSource in) throws Throwable {
        List<Object> list = new ArrayList<>();
        while (in.getByte() != END) {
            list.add((Object) element.invokeExact(in));
        }
        return Collections.unmodifiableList(list);
    }

    static void putOptional(MethodHandle content, Optional<?> optional, ByteSink out) throws Throwable {
        out.putByte(optional.isPresent() ? MORE : END);
        if (optional.isPresent()) {
            content.invokeExact((Object) optional.get(), out);
        }
    }

    static Optional<?> getOptional(MethodHandle content, ByteSource in) throws Throwable {
        return in.getByte() == END ? Optional.empty() : Optional.of((Object) content.invokeExact(in));
    }
}
