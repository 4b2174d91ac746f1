package dev.ebbstore.internal.access;

import dev.ebbstore.internal.codec.Bounds;
import dev.ebbstore.internal.codec.Decoder;
import dev.ebbstore.internal.codec.Encoder;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.node.Cell;
import dev.ebbstore.tree.read.LongLookup;
import dev.ebbstore.tree.read.TreeCursor;

/** Reusable objects that one operation may use as it likes. */
public final class Scratch {
    /** What a process that nobody is using may keep of a value. */
    private static final int IDLE_BYTES = 32 << 10;

    public final Cell key = new Cell();
    public final Cell value = new Cell();
    public final Encoder encoder = new Encoder();
    public final Decoder decoder = new Decoder();
    public final Bounds bounds = new Bounds();
    public final long[] group = new long[LongLookup.groupSize()];
    public final TreeCursor cursor;

    Scratch(Tree any) {
        this.cursor = new TreeCursor(any);
    }

    /** A codec's working space is no larger than the values that went through it, and so through the cell. */
    boolean isLarge() {
        return value.bytes().length > IDLE_BYTES;
    }

    /** Lets go of a value too large to keep between operations. */
    void shrink() {
        byte[] before = value.bytes();
        value.shrink();
        if (value.bytes() != before) {
            encoder.attachment = null;
            decoder.attachment = null;
        }
    }
}
