package dev.ebbstore.tree.node;

import java.nio.ByteBuffer;

/** Values that are numbers. */
public final class LongValues extends PackedLongs implements ValueColumn {
    public static final LongValues COLUMN = new LongValues();

    private LongValues() {}

    public static long value(ByteBuffer buffer, int node, int index) {
        return get(buffer, Node.values(buffer, node), index);
    }

    @Override
    int start(int node, long header) {
        return Node.valuesOf(node, header);
    }

    @Override
    public boolean holdsRefs() {
        return false;
    }

    @Override
    public int refs(Cells cells, int count) {
        return 0;
    }
}
