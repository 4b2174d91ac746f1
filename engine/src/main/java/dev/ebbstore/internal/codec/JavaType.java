package dev.ebbstore.internal.codec;

import dev.ebbstore.internal.codec.Shape.Kind;
import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * A {@link Shape} together with the classes that hold it in this program. Immutable.
 *
 * @param raw the class
 * @param place where the type is used, for messages, such as {@code Order.lines}
 * @param shape what is stored
 * @param parts one for each part of the shape
 */
record JavaType(Class<?> raw, String place, Shape shape, List<JavaType> parts) {
    private static final Map<Class<?>, Kind> CONTAINERS =
            Map.of(List.class, Kind.LIST, Set.class, Kind.SET, Map.class, Kind.MAP, Optional.class, Kind.OPTIONAL);

    /** Throws {@link IllegalArgumentException} with the component that cannot be stored. */
    static JavaType of(Class<?> type) {
        if (!type.isRecord() && !isSealedInterface(type)) {
            throw new IllegalArgumentException(
                    "Codecs.evolving needs a record class or a sealed interface of records, and " + type
                            + " is neither.");
        }
        JavaType found = new Walk(type).of(GenericType.of(type), type.getSimpleName());
        Walk.requireShort(type, found.shape.toString().length());
        return found;
    }

    private static boolean isSealedInterface(Class<?> type) {
        return type.isSealed() && type.isInterface();
    }

    /** One descent through a class's components. */
    private static final class Walk {
        private final Class<?> top;
        private final List<GenericType> path = new ArrayList<>();
        private int visited;

        Walk(Class<?> top) {
            this.top = top;
        }

        static void requireShort(Class<?> type, int length) {
            if (length > Shape.MAX_LENGTH) {
                throw new IllegalArgumentException("The names and types of all that " + type.getSimpleName()
                        + " holds take more than " + Shape.MAX_LENGTH + " characters. Split it over several maps.");
            }
        }

        JavaType of(GenericType type, String place) {
            // Each type adds a character at least. Counting now stops a walk that would take exponential time.
            requireShort(top, ++visited);
            Class<?> raw = type.raw();
            Scalar scalar = Scalar.of(raw);
            if (scalar != null) {
                return new JavaType(
                        raw, place, Shape.of(scalar, scalar.type.isPrimitive() && !raw.isPrimitive()), List.of());
            }
            if (path.contains(type) || path.size() == Shape.MAX_DEPTH) {
                throw new IllegalArgumentException(place + " makes " + raw.getSimpleName()
                        + " contain itself, or nests records and collections more than " + Shape.MAX_DEPTH
                        + " deep. Refer to the inner one by a key instead.");
            }
            path.add(type);
            JavaType compound = compound(type, place);
            path.remove(path.size() - 1);
            return compound;
        }

        private JavaType compound(GenericType type, String place) {
            Class<?> raw = type.raw();
            List<String> names = new ArrayList<>();
            List<JavaType> parts = new ArrayList<>();
            Kind kind = CONTAINERS.get(raw);
            if (kind != null && !type.arguments().isEmpty()) {
                type.arguments().forEach(argument -> parts.add(of(argument, place)));
            } else if (raw.isArray() && raw.getComponentType().isPrimitive()) {
                kind = Kind.ARRAY;
                parts.add(of(GenericType.of(raw.getComponentType()), place));
            } else if (raw.isEnum()) {
                kind = Kind.ENUM;
                Stream.of(raw.getEnumConstants()).forEach(each -> names.add(((Enum<?>) each).name()));
            } else if (raw.isRecord()) {
                kind = Kind.RECORD;
                for (RecordComponent each : raw.getRecordComponents()) {
                    names.add(each.getName());
                    parts.add(
                            of(type.resolveLoosely(each.getGenericType()), raw.getSimpleName() + "." + each.getName()));
                }
            } else if (isSealedInterface(raw)) {
                kind = Kind.SEALED;
                // By name, since the JDK promises no order of permitted subclasses.
                Map<String, GenericType> cases = new TreeMap<>();
                addCases(type, place, cases);
                names.addAll(cases.keySet());
                cases.values().forEach(each -> parts.add(of(each, place)));
            } else {
                throw unsupported(place + " has the type " + raw.getTypeName());
            }
            for (String name : names) {
                if (!Shape.isMemberName(name)) {
                    throw new IllegalArgumentException(
                            place + " has a member named \"" + name + "\". A stored name may have none of ( ) , : #");
                }
            }
            Shape shape = new Shape(
                    kind,
                    List.copyOf(names),
                    parts.stream().map(JavaType::shape).toList());
            return new JavaType(raw, place, shape, List.copyOf(parts));
        }

        private static void addCases(GenericType sealed, String place, Map<String, GenericType> cases) {
            for (Class<?> subclass : sealed.raw().getPermittedSubclasses()) {
                if (isSealedInterface(subclass)) {
                    addCases(sealed.subtype(subclass), place, cases);
                    continue;
                }
                if (!subclass.isRecord()) {
                    throw unsupported(place + " may be a " + subclass.getTypeName());
                }
                GenericType other = cases.put(subclass.getSimpleName(), sealed.subtype(subclass));
                if (other != null && other.raw() != subclass) {
                    throw new IllegalArgumentException(place + " has two cases named " + subclass.getSimpleName()
                            + ". Cases are stored by their simple names, so rename one.");
                }
            }
        }

        private static IllegalArgumentException unsupported(String finding) {
            return new IllegalArgumentException(finding + ", which Codecs.evolving cannot store. It takes primitives,"
                    + " their boxes and arrays, String, ByteBuffer, UUID, BigDecimal, BigInteger, the dates, times and"
                    + " amounts of java.time, enums, records, sealed interfaces of records, and a List, Set, Map or"
                    + " Optional of these.");
        }
    }
}
