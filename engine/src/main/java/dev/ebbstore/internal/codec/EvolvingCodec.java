package dev.ebbstore.internal.codec;

import dev.ebbstore.ByteSink;
import dev.ebbstore.ByteSource;
import dev.ebbstore.Codec;
import java.lang.invoke.MethodHandle;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntFunction;
import org.agrona.collections.Int2ObjectHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The codec of a class whose shape may change. Thread-safe.
 *
 * <pre>
 * 0                            3
 * +----------------------------+--------------------------------------+
 * | fingerprint of the shape   | the components, in the shape's order |
 * +----------------------------+--------------------------------------+
 * </pre>
 *
 * So no entry is rewritten when the class changes. On its own the codec reads only its class's shape. A map gets one
 * from {@link #readingAlso}, which can look up the others.
 */
public final class EvolvingCodec<R> implements Evolving<R> {
    /** Making a codec takes milliseconds, and the JIT would compile each anew. */
    private static final ClassValue<EvolvingCodec<?>> BY_CLASS = new ClassValue<>() {
        @Override
        protected EvolvingCodec<?> computeValue(Class<?> type) {
            return new EvolvingCodec<>(JavaType.of(type));
        }
    };

    private final JavaType type;
    private final String name;
    private final int fingerprint;
    private final MethodHandle writer;
    private final MethodHandle reader;

    /** For other shapes than the class's. All maps of the class share them. */
    private final Map<Shape, MethodHandle> readers = new ConcurrentHashMap<>();

    private EvolvingCodec(JavaType type) {
        this.type = type;
        this.name = Evolving.nameOf(List.of(type.shape()));
        this.fingerprint = type.shape().fingerprint();
        this.writer = ShapeWriter.of(type);
        this.reader = ShapeReader.of(type.shape(), type);
    }

    @SuppressWarnings("unchecked") // Each class has its own codec.
    public static <R> EvolvingCodec<R> of(Class<R> type) {
        return (EvolvingCodec<R>) BY_CLASS.get(type);
    }

    public Shape shape() {
        return type.shape();
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public void encode(R value, ByteSink out) {
        Encoder encoder = Encoder.behind(out);
        Wire.putFingerprint(fingerprint, encoder);
        try {
            writer.invokeExact((Object) value, encoder);
        } catch (Throwable e) {
            throw Handles.unchecked(e);
        }
    }

    @Override
    public R decode(ByteSource in) {
        Decoder decoder = Decoder.behind(in);
        if (Wire.getFingerprint(decoder) != fingerprint) {
            throw new IllegalArgumentException("This value has another shape than " + type.place()
                    + ". Codecs.evolving can read other shapes only as a map's own value codec.");
        }
        return read(reader, decoder);
    }

    @Override
    public Codec<R> readingAlso(IntFunction<@Nullable Shape> shapes) {
        return new InMap(shapes);
    }

    @Override
    public String toString() {
        return name;
    }

    @SuppressWarnings("unchecked") // A reader ends in the constructor of the class, or of one of its cases.
    private R read(MethodHandle handle, Decoder in) {
        try {
            R value = (R) (Object) handle.invokeExact(in);
            Wire.requireEnd(in);
            return value;
        } catch (Throwable e) {
            throw Handles.unchecked(e);
        }
    }

    private MethodHandle readerOf(Shape stored) {
        ShapeChanges.requireReadable(stored, type.shape());
        return ShapeReader.of(stored, type);
    }

    /** The codec as one map's handle uses it. */
    private final class InMap implements Codec<R> {
        private final IntFunction<@Nullable Shape> shapes;

        /** By fingerprint. It is replaced and never changed, and a lost update only repeats a lookup. */
        private volatile Int2ObjectHashMap<MethodHandle> others = new Int2ObjectHashMap<>();

        InMap(IntFunction<@Nullable Shape> shapes) {
            this.shapes = shapes;
        }

        @Override
        public String name() {
            return name;
        }

        @Override
        public void encode(R value, ByteSink out) {
            EvolvingCodec.this.encode(value, out);
        }

        @Override
        public R decode(ByteSource in) {
            Decoder decoder = Decoder.behind(in);
            int stored = Wire.getFingerprint(decoder);
            return read(stored == fingerprint ? reader : other(stored), decoder);
        }

        private MethodHandle other(int stored) {
            MethodHandle known = others.get(stored);
            return known == null ? lookUp(stored) : known;
        }

        private MethodHandle lookUp(int stored) {
            MethodHandle found = readers.computeIfAbsent(Evolving.find(shapes, stored), EvolvingCodec.this::readerOf);
            Int2ObjectHashMap<MethodHandle> more = new Int2ObjectHashMap<>(others);
            more.put(stored, found);
            others = more;
            return found;
        }
    }
}
