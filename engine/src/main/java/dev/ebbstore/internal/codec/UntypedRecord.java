package dev.ebbstore.internal.codec;

import dev.ebbstore.ByteSink;
import dev.ebbstore.ByteSource;
import dev.ebbstore.internal.codec.Shape.Kind;
import java.time.DateTimeException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The bytes of {@link RecordCodec} in the forms of {@link Untyped}, with only the name to go by. Thread-safe. */
public final class UntypedRecord implements Composite<Map<String, @Nullable Object>> {
    /** Stands for a constant that a cut name does not list. */
    private static final Pattern ORDINAL = Pattern.compile(RecordNames.DIGEST + "(1?\\d?\\d|2[0-4]\\d|25[0-5])");

    private static final Map<Scalar, Layout> INNER = new ConcurrentHashMap<>();
    private static final Map<Scalar, Layout> LAST = new ConcurrentHashMap<>();

    private final String name;
    private final Shape shape;

    UntypedRecord(String name, Shape shape) {
        this.name = name;
        this.shape = shape;
        if (shape.kind() != Kind.RECORD || !isOfRecordCodec(shape)) {
            throw new IllegalArgumentException("\"" + name + "\" is no name of Codecs.record or Codecs.evolving.");
        }
    }

    public static UntypedRecord of(String name) {
        return new UntypedRecord(name, Shape.parse(name));
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public void encode(Map<String, @Nullable Object> value, ByteSink out) {
        put(shape, value, "", true, out);
    }

    @Override
    public Map<String, @Nullable Object> decode(ByteSource in) {
        Map<String, @Nullable Object> record = getRecord(shape, true, in);
        Wire.requireEnd(Decoder.behind(in));
        return record;
    }

    @Override
    public boolean encodeLeading(Object[] given, int from, ByteSink out) {
        int count = given.length - from;
        int size = shape.parts().size();
        if (count > size) {
            throw new IllegalArgumentException(
                    "A range gives " + count + " leading components, and the key has only " + shape.names() + ".");
        }
        for (int i = 0; i < count; i++) {
            put(shape.parts().get(i), given[from + i], shape.names().get(i), i == size - 1, out);
        }
        return count == size;
    }

    @Override
    public String toString() {
        return name;
    }

    private static boolean isOfRecordCodec(Shape shape) {
        return switch (shape.kind()) {
            case SCALAR -> Layout.ofPlain(shape.scalar().type, false) != null;
            case ENUM, RECORD, LIST, OPTIONAL -> shape.parts().stream().allMatch(UntypedRecord::isOfRecordCodec);
            default -> false;
        };
    }

    private static void put(Shape shape, @Nullable Object given, String path, boolean isLast, ByteSink out) {
        if (shape.kind() == Kind.OPTIONAL) {
            out.putByte(given == null ? Layout.END : Layout.MORE);
            if (given != null) {
                put(shape.element(), Untyped.content(shape, given, path), path, false, out);
            }
            return;
        }
        Object value = Untyped.required(given, path);
        switch (shape.kind()) {
            case RECORD -> {
                Map<String, @Nullable Object> components = Untyped.components(shape, value, path);
                for (int i = 0, last = shape.parts().size() - 1; i <= last; i++) {
                    String name = shape.names().get(i);
                    put(shape.parts().get(i), components.get(name), Untyped.step(path, name), isLast && i == last, out);
                }
            }
            case LIST -> {
                for (Object each : Untyped.elements(value, path)) {
                    out.putByte(Layout.MORE);
                    put(shape.element(), each, path, false, out);
                }
                out.putByte(Layout.END);
            }
            case ENUM -> {
                boolean isNumber =
                        isCut(shape) && ORDINAL.matcher(value.toString()).matches();
                int ordinal =
                        isNumber ? Integer.parseInt(value.toString().substring(1)) : Untyped.index(shape, value, path);
                Layout.putOrdinal(ordinal, shape.names().size(), out);
            }
            default -> {
                try {
                    layout(shape, isLast).writer().invokeExact(Untyped.scalar(shape, value, path), out);
                } catch (Throwable e) {
                    throw Handles.unchecked(e);
                }
            }
        }
    }

    private static Map<String, @Nullable Object> getRecord(Shape shape, boolean isLast, ByteSource in) {
        Map<String, @Nullable Object> record = new LinkedHashMap<>();
        for (int i = 0, last = shape.parts().size() - 1; i <= last; i++) {
            record.put(shape.names().get(i), get(shape.parts().get(i), isLast && i == last, in));
        }
        return record;
    }

    private static @Nullable Object get(Shape shape, boolean isLast, ByteSource in) {
        return switch (shape.kind()) {
            case RECORD -> getRecord(shape, isLast, in);
            case OPTIONAL ->
                in.getByte() == Layout.END ? null : Untyped.present(shape, () -> get(shape.element(), false, in));
            case LIST -> {
                List<@Nullable Object> list = new ArrayList<>();
                while (in.getByte() != Layout.END) {
                    list.add(get(shape.element(), false, in));
                }
                yield list;
            }
            case ENUM -> {
                List<String> names = shape.names();
                int ordinal = Layout.getOrdinal(isCut(shape) ? Layout.ONE_BYTE_CONSTANTS : names.size(), in);
                yield isCut(shape) && ordinal >= names.size() - 1 ? RecordNames.DIGEST + ordinal : names.get(ordinal);
            }
            default -> {
                try {
                    yield (Object) layout(shape, isLast).reader().invokeExact(in);
                } catch (DateTimeException | ArithmeticException e) {
                    throw Wire.damaged(String.valueOf(e.getMessage()));
                } catch (Throwable e) {
                    throw Handles.unchecked(e);
                }
            }
        };
    }

    private static boolean isCut(Shape constants) {
        List<String> names = constants.names();
        return !names.isEmpty() && names.get(names.size() - 1).startsWith(RecordNames.DIGEST);
    }

    private static Layout layout(Shape shape, boolean isLast) {
        return (isLast ? LAST : INNER)
                .computeIfAbsent(
                        shape.scalar(),
                        scalar -> Objects.requireNonNull(Layout.ofPlain(scalar.type, isLast))
                                .as(Object.class));
    }
}
