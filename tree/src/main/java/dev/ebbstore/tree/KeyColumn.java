package dev.ebbstore.tree;

import java.nio.ByteBuffer;

/** A column in strictly rising order, right after the node's header. */
interface KeyColumn extends Column {
    /** The key's index, or the complement of the index that it would get. */
    int search(ByteBuffer buffer, int node, Cell key);
}
