package dev.ebbstore.internal.codec;

import static java.lang.invoke.MethodType.methodType;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.RecordComponent;
import java.util.Collection;
import java.util.ConcurrentModificationException;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Builds the method handle that writes a class's evolving values. Each handle here takes a value and an
 * {@link Encoder}. The JIT compiles the whole as it would a codec written by hand. {@link Wire} describes the heads.
 */
final class ShapeWriter {
    private ShapeWriter() {}

    /** For a whole value, which is an Object and not null. */
    static MethodHandle of(JavaType type) {
        return as(Object.class, type.shape().kind() == Shape.Kind.RECORD ? components(type) : present(type));
    }

    private static MethodHandle part(JavaType type) {
        if (type.raw().isPrimitive()) {
            return Handles.of(Wire.class, "put" + Layout.capitalized(type.raw()));
        }
        return MethodHandles.guardWithTest(handle("isNull"), handle("putNull"), as(Object.class, present(type)));
    }

    /** For a value that might have been null. */
    private static MethodHandle present(JavaType type) {
        return switch (type.shape().kind()) {
            case SCALAR, BOX -> {
                Scalar scalar = type.shape().scalar();
                MethodHandle body = handle("putScalar", scalar.writer);
                yield scalar.writesHead() ? body : headed(0, body);
            }
            case ENUM -> handle("putEnum");
            case RECORD -> headed(0, components(type));
            case SEALED ->
                handle(
                        "putCase",
                        type.parts().stream().map(JavaType::raw).toArray(Class<?>[]::new),
                        type.parts().stream().map(ShapeWriter::of).toArray(MethodHandle[]::new));
            case LIST, SET -> handle("putElements", part(type.parts().get(0)));
            case MAP ->
                handle("putMap", part(type.parts().get(0)), part(type.parts().get(1)));
            case OPTIONAL -> handle("putOptional", part(type.parts().get(0)));
            case ARRAY -> Handles.of(PackedArrays.class, "put");
        };
    }

    private static MethodHandle components(JavaType type) {
        RecordComponent[] declared = type.raw().getRecordComponents();
        MethodHandle writer = MethodHandles.empty(methodType(void.class, type.raw(), Encoder.class));
        // A fold runs before what it wraps, so the first component goes on last.
        for (int i = declared.length - 1; i >= 0; i--) {
            MethodHandle component = as(declared[i].getType(), part(type.parts().get(i)));
            writer = MethodHandles.foldArguments(
                    writer, MethodHandles.filterArguments(component, 0, Handles.accessor(declared[i])));
        }
        return writer;
    }

    private static MethodHandle headed(int head, MethodHandle body) {
        return MethodHandles.foldArguments(body, 1, Handles.of(Wire.class, "putHead", head));
    }

    private static MethodHandle as(Class<?> type, MethodHandle writer) {
        return writer.asType(methodType(void.class, type, Encoder.class));
    }

    private static MethodHandle handle(String name, Object... first) {
        return Handles.of(ShapeWriter.class, name, first);
    }

    // What the handles call.

    static boolean isNull(@Nullable Object value) {
        return value == null;
    }

    static void putNull(@Nullable Object value, Encoder out) {
        Wire.putHead(Wire.NULL, out);
    }

    static void putScalar(BiConsumer<Object, Encoder> writer, Object value, Encoder out) {
        writer.accept(value, out);
    }

    @SuppressWarnings("EnumOrdinal") // The shape lists the constants in this order.
    static void putEnum(Enum<?> value, Encoder out) {
        Wire.putHead(value.ordinal(), out);
    }

    static void putCase(Class<?>[] cases, MethodHandle[] writers, Object value, Encoder out) throws Throwable {
        for (int i = 0; i < cases.length; i++) {
            if (cases[i] == value.getClass()) {
                Wire.putHead(i, out);
                writers[i].invokeExact(value, out);
                return;
            }
        }
        throw new ClassCastException(value.getClass().getName() + " is no case of the sealed type.");
    }

    static void putElements(MethodHandle element, Collection<?> elements, Encoder out) throws Throwable {
        int left = elements.size();
        Wire.putHead(left, out);
        for (Object each : elements) {
            element.invokeExact(each, out);
            left--;
        }
        requireNone(left);
    }

    static void putMap(MethodHandle key, MethodHandle value, Map<?, ?> map, Encoder out) throws Throwable {
        int left = map.size();
        Wire.putHead(left, out);
        for (Map.Entry<?, ?> entry : map.entrySet()) {
            key.invokeExact((Object) entry.getKey(), out);
            value.invokeExact((Object) entry.getValue(), out);
            left--;
        }
        requireNone(left);
    }

    static void putOptional(MethodHandle content, Optional<?> optional, Encoder out) throws Throwable {
        Wire.putHead(optional.isPresent() ? 1 : 0, out);
        if (optional.isPresent()) {
            content.invokeExact((Object) optional.get(), out);
        }
    }

    /** A concurrent collection can change under its iterator, and bytes with a false count could never be read. */
    private static void requireNone(int left) {
        if (left != 0) {
            throw new ConcurrentModificationException("A collection changed while its record was being stored.");
        }
    }
}
