package dev.ebbstore.internal.codec;

import static java.lang.invoke.MethodType.methodType;

import dev.ebbstore.internal.codec.Shape.Kind;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.Array;
import java.nio.ByteBuffer;
import java.time.DateTimeException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Builds the method handle that reads evolving values of one stored shape into a class of the same or another shape.
 * Names are matched here, once, so that old entries are read as fast as new ones. Each handle takes a {@link Decoder}
 * and returns a value.
 */
final class ShapeReader {
    private static final int MAX_PRESIZE = 1024;

    private ShapeReader() {}

    /** For a whole value, as an Object. {@link ShapeChanges#requireReadable} must have passed. */
    static MethodHandle of(Shape stored, JavaType type) {
        return stored.kind() == Kind.RECORD
                ? components(stored, type)
                : MethodHandles.filterReturnValue(part(stored, type), handle("requirePresent", type.place()));
    }

    /** Returns a primitive if one is stored and wanted, and otherwise an Object. */
    private static MethodHandle part(Shape stored, JavaType type) {
        return switch (stored.kind()) {
            case SCALAR, BOX -> scalar(stored, type);
            case ENUM -> {
                Object[] constants = type.raw().getEnumConstants();
                Object[] byStoredIndex = stored.names().stream()
                        .mapToInt(type.shape().names()::indexOf)
                        .mapToObj(index -> index < 0 ? null : constants[index])
                        .toArray();
                yield handle("getEnum", byStoredIndex, stored, type);
            }
            case RECORD -> headed(components(stored, type));
            case SEALED -> {
                MethodHandle[] cases = new MethodHandle[stored.names().size()];
                for (int i = 0; i < cases.length; i++) {
                    int index = type.shape().names().indexOf(stored.names().get(i));
                    cases[i] = index < 0
                            ? null
                            : components(stored.parts().get(i), type.parts().get(index));
                }
                yield handle("getCase", cases, stored, type);
            }
            case LIST -> handle("getList", element(stored, type, 0));
            case SET -> handle("getSet", element(stored, type, 0));
            case MAP -> handle("getMap", element(stored, type, 0), element(stored, type, 1), type.place());
            case OPTIONAL -> handle("getOptional", element(stored, type, 0));
            case ARRAY -> Handles.of(PackedArrays.class, "get", type.raw().getComponentType());
        };
    }

    private static MethodHandle element(Shape stored, JavaType type, int index) {
        return as(Object.class, part(stored.parts().get(index), type.parts().get(index)));
    }

    private static MethodHandle scalar(Shape stored, JavaType type) {
        Scalar scalar = stored.scalar();
        if (stored.isPrimitive()) {
            return Handles.of(Wire.class, "get" + Layout.capitalized(scalar.type));
        }
        MethodHandle body = handle("getScalar", scalar.reader);
        MethodHandle reader = scalar.writesHead() ? body : headed(body);
        if (type.raw().isPrimitive()) {
            return MethodHandles.filterReturnValue(reader, handle("requirePresent", type.place()));
        }
        return type.raw() == ByteBuffer.class ? MethodHandles.filterReturnValue(reader, handle("wrap")) : reader;
    }

    /** Reads the stored components in their order, and passes those that the class has to its constructor. */
    private static MethodHandle components(Shape stored, JavaType type) {
        List<String> names = type.shape().names();
        List<String> kept = names.stream().filter(stored.names()::contains).toList();
        List<String> keptAsStored =
                stored.names().stream().filter(names::contains).toList();
        MethodHandle make = constructor(type, kept);
        Class<?>[] types = keptAsStored.stream()
                .map(name -> make.type().parameterType(kept.indexOf(name)))
                .toArray(Class<?>[]::new);
        MethodHandle reader = MethodHandles.permuteArguments(
                make,
                methodType(type.raw(), types).appendParameterTypes(Decoder.class),
                kept.stream().mapToInt(keptAsStored::indexOf).toArray());
        // A fold runs before what it wraps, so the first component goes on last.
        for (int i = stored.names().size() - 1, arguments = types.length; i >= 0; i--) {
            Shape component = stored.parts().get(i);
            int index = names.indexOf(stored.names().get(i));
            MethodHandle step = index < 0
                    ? as(void.class, Handles.of(UntypedEvolving.class, "get", component))
                    : as(types[--arguments], part(component, type.parts().get(index)));
            reader = MethodHandles.foldArguments(reader, arguments, step);
        }
        return as(Object.class, reader);
    }

    /** Takes only the components that are kept, and fills in the others. */
    private static MethodHandle constructor(JavaType type, List<String> kept) {
        List<String> names = type.shape().names();
        MethodHandle make = Handles.constructor(type.raw());
        for (int i = names.size() - 1; i >= 0; i--) {
            if (!kept.contains(names.get(i))) {
                MethodHandle absent = absent(type.parts().get(i));
                make = MethodHandles.collectArguments(
                        make, i, absent.asType(methodType(make.type().parameterType(i))));
            }
        }
        if (kept.size() == names.size()) {
            return make;
        }
        List<String> lacking =
                names.stream().filter(name -> !kept.contains(name)).toList();
        return MethodHandles.catchException(
                make,
                RuntimeException.class,
                MethodHandles.filterReturnValue(
                        handle("refusal", type.raw(), lacking),
                        MethodHandles.throwException(type.raw(), IllegalArgumentException.class)));
    }

    /** Gives the value of a component that an entry lacks. */
    private static MethodHandle absent(JavaType type) {
        Class<?> raw = type.raw();
        if (raw == ByteBuffer.class) {
            return handle("wrap", (Object) new byte[0]);
        } else if (raw.isArray()) {
            return MethodHandles.constant(raw, Array.newInstance(raw.getComponentType(), 0));
        }
        // Not List.of and its kin, which throw when asked whether they hold null.
        return switch (type.shape().kind()) {
            case LIST -> MethodHandles.constant(raw, Collections.emptyList());
            case SET -> MethodHandles.constant(raw, Collections.emptySet());
            case MAP -> MethodHandles.constant(raw, Collections.emptyMap());
            case OPTIONAL -> MethodHandles.constant(raw, Optional.empty());
            default -> MethodHandles.zero(raw);
        };
    }

    private static MethodHandle headed(MethodHandle body) {
        return MethodHandles.guardWithTest(
                Handles.of(Wire.class, "getBoolean"), body, MethodHandles.empty(body.type()));
    }

    private static MethodHandle as(Class<?> type, MethodHandle reader) {
        return reader.asType(methodType(type, Decoder.class));
    }

    private static MethodHandle handle(String name, Object... first) {
        return Handles.of(ShapeReader.class, name, first);
    }

    private static IllegalArgumentException unknown(String sort, String name, JavaType type) {
        return new IllegalArgumentException("This entry has the " + sort + " " + name + " in " + type.place() + ", and "
                + type.raw().getSimpleName() + " has no such " + sort
                + ". Add it to read the entry. Other entries are not affected.");
    }

    // What the handles call.

    static @Nullable Object getScalar(Function<Decoder, ? extends @Nullable Object> reader, Decoder in) {
        try {
            return reader.apply(in);
        } catch (DateTimeException | ArithmeticException | NumberFormatException e) {
            throw Wire.damaged(String.valueOf(e.getMessage()));
        }
    }

    static @Nullable Object wrap(@Nullable Object bytes) {
        return bytes == null ? null : ByteBuffer.wrap((byte[]) bytes);
    }

    static Object requirePresent(String place, @Nullable Object value) {
        if (value == null) {
            throw new IllegalArgumentException(
                    "This entry has null for " + place + ", which cannot be null. Other entries are not affected.");
        }
        return value;
    }

    static IllegalArgumentException refusal(Class<?> record, List<String> lacking, RuntimeException cause) {
        return new IllegalArgumentException(
                "The constructor of " + record.getSimpleName() + " refused an entry that was written without " + lacking
                        + ". It must accept empty, null, zero or false there. It threw " + cause,
                cause);
    }

    static @Nullable Object getEnum(@Nullable Object[] constants, Shape stored, JavaType type, Decoder in) {
        int index = Wire.getHead(in, constants.length);
        if (index != Wire.NULL && constants[index] == null) {
            throw unknown("constant", stored.names().get(index), type);
        }
        return index == Wire.NULL ? null : constants[index];
    }

    static @Nullable Object getCase(@Nullable MethodHandle[] cases, Shape stored, JavaType type, Decoder in)
            throws Throwable {
        int index = Wire.getHead(in, cases.length);
        if (index == Wire.NULL) {
            return null;
        }
        MethodHandle reader = cases[index];
        if (reader == null) {
            throw unknown("case", stored.names().get(index), type);
        }
        return (Object) reader.invokeExact(in);
    }

    static @Nullable Object getList(MethodHandle element, Decoder in) throws Throwable {
        int count = Wire.getCount(in);
        return count == Wire.NULL
                ? null
                : Collections.unmodifiableList(fill(new ArrayList<>(Math.min(count, MAX_PRESIZE)), count, element, in));
    }

    static @Nullable Object getSet(MethodHandle element, Decoder in) throws Throwable {
        int count = Wire.getCount(in);
        Set<Object> set = count == Wire.NULL ? null : fill(new LinkedHashSet<>(), count, element, in);
        return set == null ? null : Collections.unmodifiableSet(set);
    }

    static @Nullable Object getMap(MethodHandle key, MethodHandle value, String place, Decoder in) throws Throwable {
        int count = Wire.getCount(in);
        if (count == Wire.NULL) {
            return null;
        }
        Map<Object, Object> map = new LinkedHashMap<>();
        for (int i = 0; i < count; i++) {
            map.put((Object) key.invokeExact(in), (Object) value.invokeExact(in));
            if (map.size() <= i) {
                throw new IllegalArgumentException("Two keys of " + place + " in this entry are read as equal, and one"
                        + " value would be lost. Does their class lack a component that told them apart?");
            }
        }
        return Collections.unmodifiableMap(map);
    }

    static @Nullable Object getOptional(MethodHandle content, Decoder in) throws Throwable {
        int count = Wire.getHead(in, 2);
        if (count == Wire.NULL) {
            return null;
        }
        return count == 0 ? Optional.empty() : Optional.ofNullable((Object) content.invokeExact(in));
    }

    private static <C extends Collection<Object>> C fill(C elements, int count, MethodHandle element, Decoder in)
            throws Throwable {
        for (int i = 0; i < count; i++) {
            elements.add((Object) element.invokeExact(in));
        }
        return elements;
    }
}
