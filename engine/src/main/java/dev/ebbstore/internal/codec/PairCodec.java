package dev.ebbstore.internal.codec;

import dev.ebbstore.ByteSink;
import dev.ebbstore.ByteSource;
import dev.ebbstore.Codec;
import dev.ebbstore.Pair;
import dev.ebbstore.internal.api.Names;

/** Two parts, one after the other. The first is {@link Delimited}, and the second runs to the end. */
public final class PairCodec<A, B> implements Composite<Pair<A, B>> {
    private final Codec<A> first;
    private final Codec<B> second;
    private final String name;

    public PairCodec(Codec<A> first, Codec<B> second) {
        this.first = Evolving.refuseAs("a part of a pair", first);
        this.second = Evolving.refuseAs("a part of a pair", second);
        this.name = "pair(" + Names.check("A codec", first.name()) + "," + Names.check("A codec", second.name()) + ")";
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public void encode(Pair<A, B> pair, ByteSink out) {
        Delimited.write(first, pair.first(), out);
        second.encode(pair.second(), out);
    }

    @Override
    public Pair<A, B> decode(ByteSource in) {
        return new Pair<>(Delimited.read(first, in), second.decode(in));
    }

    @Override
    public void encodePrefix(Pair<A, B> pair, ByteSink out) {
        Delimited.write(first, pair.first(), out);
        Composite.prefix(second, pair.second(), out);
    }

    @Override
    @SuppressWarnings("unchecked") // A codec knows no class to check against. It throws ClassCastException itself.
    public boolean encodeLeading(Object[] components, int from, ByteSink out) {
        try {
            Delimited.write(first, (A) components[from], out);
            if (from + 2 == components.length && !Composite.hasComponents(second)) {
                second.encode((B) components[from + 1], out);
                return true;
            }
        } catch (ClassCastException e) {
            throw new IllegalArgumentException(
                    "The components of a range do not fit keys of \"" + name + "\": " + e.getMessage(), e);
        }
        return from + 1 < components.length && Composite.leading(second, components, from + 1, out);
    }
}
