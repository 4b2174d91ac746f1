package dev.ebbstore.internal.codec;

import dev.ebbstore.ByteSink;
import dev.ebbstore.ByteSource;
import dev.ebbstore.Codec;
import dev.ebbstore.internal.codec.Shape.Kind;
import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The bytes of {@link EvolvingCodec} in the forms of {@link Untyped}, with only shapes to go by. Thread-safe. */
public final class UntypedEvolving implements Evolving<Map<String, @Nullable Object>> {
    private final List<Shape> shapes;
    private final String name;
    private final List<Integer> fingerprints;
    private final List<String> labels;
    private final IntFunction<@Nullable Shape> others;

    /** It writes the last shape, unless a value names another. */
    public UntypedEvolving(List<Shape> shapes) {
        this(shapes, fingerprint -> null);
    }

    private UntypedEvolving(List<Shape> shapes, IntFunction<@Nullable Shape> others) {
        this.shapes = shapes;
        this.name = Evolving.nameOf(shapes);
        this.fingerprints = shapes.stream().map(Shape::fingerprint).toList();
        this.labels = fingerprints.stream().map(Untyped::hex).toList();
        this.others = others;
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public Codec<Map<String, @Nullable Object>> readingAlso(IntFunction<@Nullable Shape> more) {
        return new UntypedEvolving(shapes, more);
    }

    @Override
    public void encode(Map<String, @Nullable Object> value, ByteSink sink) {
        Object label = value.get(Untyped.SHAPE);
        int index = label == null ? -1 : labels.indexOf(label.toString());
        Map<String, @Nullable Object> members = new HashMap<>(value);
        if (index < 0) {
            index = shapes.size() - 1;
            if (label != null) {
                // It has a shape that this map lacks, where a null may stand for a component that it never had.
                members.values().removeIf(Objects::isNull);
            }
        }
        Shape shape = shapes.get(index);
        Encoder out = Encoder.behind(sink);
        Wire.putFingerprint(fingerprints.get(index), out);
        if (shape.kind() == Kind.RECORD) {
            putComponents(shape, members, "", out);
        } else {
            put(shape, members, "", out);
        }
    }

    @Override
    public Map<String, @Nullable Object> decode(ByteSource source) {
        Decoder in = Decoder.behind(source);
        int fingerprint = Wire.getFingerprint(in);
        int index = fingerprints.indexOf(fingerprint);
        Shape shape = index >= 0 ? shapes.get(index) : Evolving.find(others, fingerprint);
        Map<String, @Nullable Object> value =
                shape.kind() == Kind.RECORD ? getComponents(shape, new LinkedHashMap<>(), in) : getCase(shape, in);
        if (value == null) {
            throw Wire.damaged("it names no case");
        }
        Wire.requireEnd(in);
        if (shapes.size() > 1 || index < 0) {
            value.put(Untyped.SHAPE, Untyped.hex(fingerprint));
        }
        return value;
    }

    @Override
    public String toString() {
        return name;
    }

    /** Reads one part of a value. {@link ShapeReader} passes over a component with it. */
    static @Nullable Object get(Shape shape, Decoder in) {
        return switch (shape.kind()) {
            case SCALAR, BOX ->
                !hasBareHead(shape) || Wire.getBoolean(in) ? ShapeReader.getScalar(shape.scalar().reader, in) : null;
            case ENUM -> {
                int index = Wire.getHead(in, shape.names().size());
                yield index == Wire.NULL ? null : shape.names().get(index);
            }
            case RECORD -> Wire.getBoolean(in) ? getComponents(shape, new LinkedHashMap<>(), in) : null;
            case SEALED -> getCase(shape, in);
            case LIST, SET -> {
                int count = Wire.getCount(in);
                yield count == Wire.NULL ? null : listOf(count, i -> get(shape.element(), in));
            }
            case MAP -> getMap(shape, in);
            case OPTIONAL ->
                switch (Wire.getHead(in, 2)) {
                    case Wire.NULL -> nullOptional(shape);
                    case 0 -> null;
                    default -> Untyped.present(shape, () -> get(shape.element(), in));
                };
            case ARRAY -> {
                Object array = PackedArrays.get(shape.element().scalar().type, in);
                yield array == null ? null : listOf(Array.getLength(array), i -> Array.get(array, i));
            }
        };
    }

    private static Map<String, @Nullable Object> getComponents(
            Shape record, Map<String, @Nullable Object> into, Decoder in) {
        for (int i = 0; i < record.parts().size(); i++) {
            into.put(record.names().get(i), get(record.parts().get(i), in));
        }
        return into;
    }

    private static @Nullable Map<String, @Nullable Object> getCase(Shape sealed, Decoder in) {
        int index = Wire.getHead(in, sealed.names().size());
        if (index == Wire.NULL) {
            return null;
        }
        Map<String, @Nullable Object> value = new LinkedHashMap<>();
        value.put(Untyped.CASE, sealed.names().get(index));
        return getComponents(sealed.parts().get(index), value, in);
    }

    private static @Nullable Object getMap(Shape shape, Decoder in) {
        int count = Wire.getCount(in);
        if (count == Wire.NULL) {
            return null;
        }
        List<@Nullable Object> pairs = new ArrayList<>();
        Map<String, @Nullable Object> byText = new LinkedHashMap<>();
        for (int i = 0; i < count; i++) {
            Object key = get(shape.parts().get(0), in);
            Object value = get(shape.parts().get(1), in);
            pairs.add(Arrays.asList(key, value));
            if (key instanceof String text) {
                byText.put(text, value);
            }
        }
        return byText.size() == count ? byText : pairs;
    }

    private static void put(Shape shape, @Nullable Object given, String path, Encoder out) {
        if (shape.isPrimitive()) {
            Untyped.required(given, path);
        }
        if (given == null) {
            Wire.putHead(shape.kind() == Kind.OPTIONAL ? 0 : Wire.NULL, out);
            return;
        }
        switch (shape.kind()) {
            case SCALAR, BOX -> {
                if (hasBareHead(shape)) {
                    Wire.putHead(0, out);
                }
                shape.scalar().writer.accept(Untyped.scalar(shape, given, path), out);
            }
            case ENUM -> Wire.putHead(Untyped.index(shape, given, path), out);
            case RECORD -> {
                Wire.putHead(0, out);
                putComponents(shape, given, path, out);
            }
            case SEALED -> {
                Object label = given instanceof Map<?, ?> members ? members.get(Untyped.CASE) : null;
                int index = Untyped.index(shape, label, Untyped.step(path, Untyped.CASE));
                Wire.putHead(index, out);
                putComponents(shape.parts().get(index), given, path, out);
            }
            case LIST, SET -> {
                List<?> elements = Untyped.elements(given, path);
                Wire.putHead(elements.size(), out);
                elements.forEach(each -> put(shape.element(), each, path, out));
            }
            case MAP -> putMap(shape, given, path, out);
            case OPTIONAL -> {
                boolean isNull = given.equals(nullOptional(shape));
                Wire.putHead(isNull ? Wire.NULL : 1, out);
                if (!isNull) {
                    put(shape.element(), Untyped.content(shape, given, path), path, out);
                }
            }
            case ARRAY -> {
                List<?> elements = Untyped.elements(given, path);
                Object array = Array.newInstance(shape.element().scalar().type, elements.size());
                int index = 0;
                for (Object each : elements) {
                    Array.set(array, index++, Untyped.scalar(shape.element(), Untyped.required(each, path), path));
                }
                PackedArrays.put(array, out);
            }
        }
    }

    private static void putComponents(Shape record, Object given, String path, Encoder out) {
        Map<String, @Nullable Object> components = Untyped.components(record, given, path);
        for (int i = 0; i < record.parts().size(); i++) {
            String name = record.names().get(i);
            Shape part = record.parts().get(i);
            put(
                    part,
                    components.containsKey(name) ? components.get(name) : absent(part),
                    Untyped.step(path, name),
                    out);
        }
    }

    private static void putMap(Shape shape, Object given, String path, Encoder out) {
        List<?> pairs = given instanceof Map<?, ?> map
                ? map.entrySet().stream()
                        .map(entry -> Arrays.asList(entry.getKey(), entry.getValue()))
                        .toList()
                : Untyped.elements(given, path);
        Wire.putHead(pairs.size(), out);
        for (Object each : pairs) {
            if (!(each instanceof List<?> pair) || pair.size() != 2) {
                throw Untyped.misfit(path, each, "a list of a key and a value");
            }
            put(shape.parts().get(0), pair.get(0), path, out);
            put(shape.parts().get(1), pair.get(1), path, out);
        }
    }

    /** Whether a head that says only "not null" goes before the scalar's own bytes. */
    private static boolean hasBareHead(Shape shape) {
        return !shape.isPrimitive() && !shape.scalar().writesHead();
    }

    /** What a class reads for a component that an entry lacks. */
    private static @Nullable Object absent(Shape shape) {
        if (shape.isPrimitive()) {
            return Array.get(Array.newInstance(shape.scalar().type, 1), 0);
        }
        return switch (shape.kind()) {
            case LIST, SET, MAP, ARRAY -> List.of();
            case SCALAR -> shape.scalar() == Scalar.BYTES ? new byte[0] : null;
            default -> null;
        };
    }

    /** Null is the form of an empty optional, so one that is itself null gets a form that its content cannot have. */
    private static Object nullOptional(Shape optional) {
        Kind content = optional.element().kind();
        return content == Kind.RECORD || content == Kind.MAP ? List.of() : Map.of();
    }

    private static List<@Nullable Object> listOf(int count, IntFunction<@Nullable Object> element) {
        List<@Nullable Object> list = new ArrayList<>();
        IntStream.range(0, count).forEach(i -> list.add(element.apply(i)));
        return list;
    }
}
