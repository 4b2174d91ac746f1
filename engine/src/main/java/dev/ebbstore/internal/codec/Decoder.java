package dev.ebbstore.internal.codec;

import dev.ebbstore.ByteSource;
import dev.ebbstore.Codec;
import dev.ebbstore.internal.api.Hidden;
import dev.ebbstore.tree.node.Cell;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.VarHandle;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Runs a codec, and gives it some bytes through its {@link ByteSource}. Reusable, for one call at a time. */
public final class Decoder {
    private static final MethodHandle NEW_SOURCE = Hidden.constructor(ByteSource.class, Decoder.class);
    private static final VarHandle OF_SOURCE = Hidden.field(ByteSource.class, "decoder", Decoder.class);

    /** A built-in codec's working space, kept from call to call. */
    public @Nullable Object attachment;

    @Nullable
    Delimited parts;

    private final ByteSource source;
    private byte @Nullable [] array;

    /** The id of the thread in the call, or zero. A source that a codec has kept may be serving another thread. */
    private long caller;

    private int position;
    private int limit;
    private boolean restTaken;

    public Decoder() {
        try {
            source = (ByteSource) NEW_SOURCE.invokeExact(this);
        } catch (Throwable e) {
            throw Hidden.unchecked(e);
        }
    }

    /** Lets a built-in codec read straight from the array. */
    public static Decoder behind(ByteSource source) {
        return (Decoder) OF_SOURCE.get(source);
    }

    public <T> T decode(Codec<T> codec, Cell bytes) {
        return decode(codec, bytes.bytes(), 0, bytes.length());
    }

    public <T> T decode(Codec<T> codec, byte[] bytes, int offset, int length) {
        start(bytes, offset, length);
        try {
            return Objects.requireNonNull(codec.decode(source), "a codec decoded null");
        } finally {
            end();
        }
    }

    /** Returns how many bytes there were. */
    public <T> int decodeInto(Codec<T> codec, byte[] bytes, int offset, int length, T target) {
        start(bytes, offset, length);
        try {
            codec.decodeInto(source, target);
            return length;
        } finally {
            end();
        }
    }

    public int remaining() {
        array();
        return limit - position;
    }

    /** As {@link #remaining}, for a codec that takes all that is left. A second such codec could only get nothing. */
    int claimRest() {
        int rest = remaining();
        if (restTaken) {
            throw new IllegalArgumentException("A codec read two fields that each run to the end, so the first took"
                    + " the bytes of both. Write each with ByteSink.putPart, or use Codecs.record.");
        }
        restTaken = true;
        return rest;
    }

    /** Where the next byte is in {@link #array}. */
    int position() {
        return position;
    }

    /** Consumes bytes of {@link #array}, and returns where they start. */
    public int advance(int bytes) {
        if (bytes > remaining()) {
            throw new IllegalArgumentException(
                    "A codec asked for " + bytes + " bytes where " + remaining() + " remain. Did another write them?");
        }
        position += bytes;
        return position - bytes;
    }

    public byte[] array() {
        if (caller != Thread.currentThread().getId() || array == null) {
            throw new IllegalStateException(
                    "A ByteSource is valid only during the call to Codec.decode, on its thread.");
        }
        return array;
    }

    private void start(byte[] bytes, int offset, int length) {
        array = bytes;
        position = offset;
        limit = offset + length;
        restTaken = false;
        caller = Thread.currentThread().getId();
    }

    private void end() {
        caller = 0;
        array = null;
    }
}
