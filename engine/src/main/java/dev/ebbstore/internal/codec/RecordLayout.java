package dev.ebbstore.internal.codec;

import static java.lang.invoke.MethodType.methodType;

import dev.ebbstore.ByteSink;
import dev.ebbstore.ByteSource;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Works out the {@link Layout} of a record class: its components in order, with nothing between them. */
final class RecordLayout {
    /** A generic record can contain itself with ever longer type arguments. */
    private static final int MAX_DEPTH = 16;

    final List<Component> components = new ArrayList<>();

    private final GenericType use;
    private final @Nullable RecordLayout outer;

    /** The layout's handles take and return the type that the accessor has. */
    record Component(String name, Class<?> type, Layout layout, MethodHandle accessor) {}

    RecordLayout(Class<?> type) {
        this(GenericType.of(type), null, true);
    }

    private RecordLayout(GenericType use, @Nullable RecordLayout outer, boolean isLast) {
        this.use = use;
        this.outer = outer;
        RecordComponent[] declared = use.raw().getRecordComponents();
        for (int i = 0; i < declared.length; i++) {
            RecordComponent each = declared[i];
            String place = use.raw().getSimpleName() + "." + each.getName();
            GenericType type = use.resolve(each.getGenericType(), unknown -> {
                throw unsupported(place, unknown);
            });
            Layout layout = layoutOf(type, place, isLast && i == declared.length - 1);
            components.add(
                    new Component(each.getName(), type.raw(), layout.as(each.getType()), Handles.accessor(each)));
        }
    }

    Layout layout() {
        MethodHandle writer = MethodHandles.empty(methodType(void.class, use.raw(), ByteSink.class));
        MethodHandle reader =
                MethodHandles.dropArguments(Handles.constructor(use.raw()), components.size(), ByteSource.class);
        // A fold runs before what it wraps, so the first component goes on last.
        for (int i = components.size() - 1; i >= 0; i--) {
            Component each = components.get(i);
            writer = MethodHandles.foldArguments(
                    writer, MethodHandles.filterArguments(each.layout.writer(), 0, each.accessor));
            reader = MethodHandles.foldArguments(reader, i, each.layout.reader());
        }
        List<String> described = components.stream()
                .map(each -> each.name + ":" + each.layout.name())
                .toList();
        return new Layout(RecordNames.of(RecordNames.RECORD, described), writer, reader);
    }

    private Layout layoutOf(GenericType type, String place, boolean isLast) {
        Layout layout = Layout.ofPlain(type.raw(), isLast);
        if (layout == null) {
            layout = compound(type, place, isLast);
        }
        return type.raw().isPrimitive() ? layout : layout.refusingNull(place);
    }

    private Layout compound(GenericType type, String place, boolean isLast) {
        if (type.raw().isRecord()) {
            int depth = 0;
            for (RecordLayout shape = this; shape != null; shape = shape.outer) {
                if (shape.use.equals(type) || ++depth == MAX_DEPTH) {
                    throw new IllegalArgumentException(
                            place + " makes " + type.raw().getSimpleName()
                                    + " contain itself, or nests records more than " + MAX_DEPTH
                                    + " deep. Refer to the inner one by a key instead.");
                }
            }
            return new RecordLayout(type, this, isLast).layout();
        } else if (type.raw() == List.class && !type.arguments().isEmpty()) {
            return layoutOf(type.arguments().get(0), "An element of " + place, false)
                    .inList();
        } else if (type.raw() == Optional.class && !type.arguments().isEmpty()) {
            return layoutOf(type.arguments().get(0), "The content of " + place, false)
                    .inOptional();
        }
        throw unsupported(place, type.raw());
    }

    private static IllegalArgumentException unsupported(String place, Type type) {
        return new IllegalArgumentException(place + " has the type " + type.getTypeName()
                + ", which Codecs.record cannot store. It takes primitives and their boxes, String, byte[],"
                + " ByteBuffer, UUID, Instant, LocalDate, BigDecimal, enums, records, and a List or Optional of one"
                + " of these. Convert the record to one of such types with Codecs.mapped. For values,"
                + " Codecs.evolving takes more types.");
    }
}
