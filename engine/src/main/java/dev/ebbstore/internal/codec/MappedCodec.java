package dev.ebbstore.internal.codec;

import dev.ebbstore.ByteSink;
import dev.ebbstore.ByteSource;
import dev.ebbstore.Codec;
import dev.ebbstore.internal.api.Names;
import java.util.Objects;
import java.util.function.Function;

/** Stores one type as another, in that one's bytes and order. */
public record MappedCodec<S, T>(
        String name,
        Codec<S> stored,
        Function<? super S, ? extends T> fromStored,
        Function<? super T, ? extends S> toStored)
        implements Composite<T> {
    public MappedCodec {
        Names.check("A codec", name);
        Evolving.refuseAs("the stored form of a mapped codec", Objects.requireNonNull(stored, "stored"));
        Objects.requireNonNull(fromStored, "fromStored");
        Objects.requireNonNull(toStored, "toStored");
    }

    @Override
    public void encode(T value, ByteSink out) {
        stored.encode(convert(value), out);
    }

    @Override
    public T decode(ByteSource in) {
        return Objects.requireNonNull(fromStored.apply(stored.decode(in)), "fromStored returned null");
    }

    @Override
    public void encodePrefix(T key, ByteSink out) {
        Composite.prefix(stored, convert(key), out);
    }

    @Override
    public boolean encodeLeading(Object[] components, int from, ByteSink out) {
        return Composite.leading(stored, components, from, out);
    }

    @Override
    public boolean hasComponents() {
        return Composite.hasComponents(stored);
    }

    @Override
    public String toString() {
        return name;
    }

    private S convert(T value) {
        return Objects.requireNonNull(toStored.apply(value), "toStored returned null");
    }
}
