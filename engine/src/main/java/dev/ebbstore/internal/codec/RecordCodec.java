package dev.ebbstore.internal.codec;

import dev.ebbstore.ByteSink;
import dev.ebbstore.ByteSource;
import dev.ebbstore.internal.codec.RecordLayout.Component;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodType;
import java.util.List;

/** The codec of a record class, which runs the handles of its {@link RecordLayout}. Immutable. */
public final class RecordCodec<R> implements Composite<R> {
    /** Making a codec takes milliseconds, and the JIT would compile each anew. */
    private static final ClassValue<RecordCodec<?>> BY_CLASS = new ClassValue<>() {
        @Override
        protected RecordCodec<?> computeValue(Class<?> type) {
            return new RecordCodec<>(type);
        }
    };

    /** Each holds all the values of those before it. */
    private static final List<Class<?>> WHOLE_NUMBERS = List.of(Byte.class, Short.class, Integer.class, Long.class);

    private final Class<?> type;
    private final String name;
    private final List<Component> components;
    private final MethodHandle writer;
    private final MethodHandle reader;

    private RecordCodec(Class<?> type) {
        if (!type.isRecord()) {
            throw new IllegalArgumentException("Codecs.record needs a record class, and " + type + " is none.");
        }
        RecordLayout shape = new RecordLayout(type);
        Layout layout = shape.layout().as(Object.class);
        this.type = type;
        this.name = layout.name();
        this.components = shape.components;
        this.writer = layout.writer();
        this.reader = layout.reader();
    }

    @SuppressWarnings("unchecked") // Each class has its own codec.
    public static <R> RecordCodec<R> of(Class<R> type) {
        return (RecordCodec<R>) BY_CLASS.get(type);
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public void encode(R value, ByteSink out) {
        try {
            writer.invokeExact((Object) value, out);
        } catch (Throwable e) {
            throw Handles.unchecked(e);
        }
    }

    @Override
    @SuppressWarnings("unchecked") // The reader ends in the record's constructor.
    public R decode(ByteSource in) {
        try {
            return (R) (Object) reader.invokeExact(in);
        } catch (Throwable e) {
            throw Handles.unchecked(e);
        }
    }

    @Override
    public boolean encodeLeading(Object[] given, int from, ByteSink out) {
        int count = given.length - from;
        if (count > components.size()) {
            throw new IllegalArgumentException("A range gives " + count + " leading components, and "
                    + type.getSimpleName() + " has only " + components.size() + ".");
        }
        for (int i = 0; i < count; i++) {
            Component component = components.get(i);
            try {
                component.layout().writer().invoke(fitted(given[from + i], component), out);
            } catch (Throwable e) {
                throw Handles.unchecked(e);
            }
        }
        return count == components.size();
    }

    @Override
    public String toString() {
        return name;
    }

    /** Widens a whole number, since callers write 7 for 7L. */
    private Object fitted(Object value, Component component) {
        Class<?> wanted = MethodType.methodType(component.type()).wrap().returnType();
        if (wanted.isInstance(value)) {
            return value;
        }
        int width = WHOLE_NUMBERS.indexOf(value.getClass());
        if (width < 0 || width > WHOLE_NUMBERS.indexOf(wanted)) {
            throw new IllegalArgumentException(
                    "A range gives a " + value.getClass().getTypeName() + " for "
                            + type.getSimpleName() + "." + component.name() + ", whose type is "
                            + component.type().getTypeName() + ".");
        }
        Number number = (Number) value;
        if (wanted == Long.class) {
            return number.longValue();
        }
        return wanted == Integer.class ? (Object) number.intValue() : (Object) number.shortValue();
    }
}
