package dev.ebbstore.internal.codec;

import dev.ebbstore.ByteSink;
import dev.ebbstore.Codec;
import dev.ebbstore.internal.api.Hidden;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.node.Cell;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.VarHandle;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Runs a codec, and takes what it writes to its {@link ByteSink} into a cell. Reusable, for one call at a time. */
public final class Encoder {
    private static final MethodHandle NEW_SINK = Hidden.constructor(ByteSink.class, Encoder.class);
    private static final VarHandle OF_SINK = Hidden.field(ByteSink.class, "encoder", Encoder.class);

    /** A built-in codec's working space, kept from call to call. */
    public @Nullable Object attachment;

    private final ByteSink sink;
    private @Nullable Cell cell;

    /** The id of the thread in the call, or zero. A sink that a codec has kept may be serving another thread. */
    private long caller;

    private boolean isKey;

    public Encoder() {
        try {
            sink = (ByteSink) NEW_SINK.invokeExact(this);
        } catch (Throwable e) {
            throw Hidden.unchecked(e);
        }
    }

    /** Lets a built-in codec write straight into the array. */
    public static Encoder behind(ByteSink sink) {
        return (Encoder) OF_SINK.get(sink);
    }

    public <T> Cell encode(Codec<T> codec, T value, boolean asKey, Cell into) {
        Objects.requireNonNull(value, asKey ? "key" : "value");
        start(into, asKey);
        try {
            codec.encode(value, sink);
        } finally {
            caller = 0;
        }
        return into;
    }

    /** Writes the start of some keys: see {@link Composite#encodePrefix}. */
    public <T> void encodePrefix(Codec<T> codec, T key, Cell into) {
        start(into, true);
        try {
            Composite.prefix(codec, key, sink);
        } finally {
            caller = 0;
        }
    }

    /** Writes the start of some keys: see {@link Composite#encodeLeading}. */
    public boolean encodeLeading(Codec<?> codec, Object[] components, Cell into) {
        start(into, true);
        try {
            return Composite.leading(codec, components, 0, sink);
        } finally {
            caller = 0;
        }
    }

    boolean writesKey() {
        return isKey;
    }

    /** Makes room in {@link #array}, which the caller must fill, and returns where it starts. */
    public int extend(long bytes) {
        Cell target = target();
        int at = target.length();
        int limit = isKey ? Tree.MAX_KEY_BYTES : Tree.MAX_VALUE_BYTES;
        if (bytes > limit - at) {
            throw new IllegalArgumentException(String.format(
                    Locale.ROOT,
                    "A %s may have at most %,d bytes, and this one has %,d or more.",
                    isKey ? "key" : "value",
                    limit,
                    at + bytes));
        }
        target.resize(at + (int) bytes);
        return at;
    }

    public int length() {
        return target().length();
    }

    public byte[] array() {
        return target().bytes();
    }

    private void start(Cell into, boolean asKey) {
        into.resize(0);
        cell = into;
        caller = Thread.currentThread().getId();
        isKey = asKey;
    }

    private Cell target() {
        if (caller != Thread.currentThread().getId() || cell == null) {
            throw new IllegalStateException("A ByteSink is valid only during the call to Codec.encode, on its thread.");
        }
        return cell;
    }
}
