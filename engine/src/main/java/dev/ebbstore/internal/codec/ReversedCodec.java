package dev.ebbstore.internal.codec;

import dev.ebbstore.ByteSink;
import dev.ebbstore.ByteSource;
import dev.ebbstore.Codec;
import dev.ebbstore.internal.api.Names;

/**
 * Another codec's bytes as a {@link Delimited} part, with every bit flipped. Flipping alone would not do, since "a"
 * would still sort before "ab".
 */
public final class ReversedCodec<T> implements Composite<T> {
    private final Codec<T> rising;
    private final String name;

    public ReversedCodec(Codec<T> rising) {
        this.rising = Evolving.refuseAs("a reversed codec", rising);
        this.name = "reversed(" + Names.check("A codec", rising.name()) + ")";
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public void encode(T value, ByteSink out) {
        int start = Encoder.behind(out).length();
        rising.encode(value, out);
        finish(out, start, true);
    }

    @Override
    public T decode(ByteSource in) {
        return Delimited.readInverted(rising, in);
    }

    @Override
    public void encodePrefix(T key, ByteSink out) {
        int start = Encoder.behind(out).length();
        Composite.prefix(rising, key, out);
        finish(out, start, false);
    }

    @Override
    public boolean encodeLeading(Object[] components, int from, ByteSink out) {
        int start = Encoder.behind(out).length();
        boolean whole = Composite.leading(rising, components, from, out);
        finish(out, start, whole);
        return whole;
    }

    @Override
    public boolean hasComponents() {
        return Composite.hasComponents(rising);
    }

    private void finish(ByteSink out, int start, boolean whole) {
        Encoder encoder = Encoder.behind(out);
        if (whole) {
            Delimited.close(rising, encoder, start);
        } else {
            Delimited.leaveOpen(rising, encoder, start);
        }
        Delimited.invert(encoder, start);
    }
}
