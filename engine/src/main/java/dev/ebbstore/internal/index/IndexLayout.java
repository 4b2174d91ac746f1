package dev.ebbstore.internal.index;

import dev.ebbstore.StoreException;
import dev.ebbstore.alloc.Ref;
import dev.ebbstore.internal.api.Failures;
import dev.ebbstore.internal.codec.Encoder;
import dev.ebbstore.internal.codec.StringCodec;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.edit.Assembler;
import dev.ebbstore.tree.edit.Editor;
import dev.ebbstore.tree.node.Cell;
import dev.ebbstore.tree.read.TreeCursor;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/**
 * How an inverted index lies in one map of nested trees. Checkpoints hold this layout.
 *
 * <pre>
 * key                               nested tree
 * a term in UTF-8                   document -> weight
 * 0xFF, a document (8 bytes)        0, 1, 2 ... -> the next 8 bytes of its term list
 *
 * term list: for each term, its length + 1 (2 bytes) and its UTF-8; then zeros, two at least
 * </pre>
 *
 * UTF-8 never has the byte 0xFF, so all documents stand after all terms, in signed order.
 */
final class IndexLayout {
    private static final byte DOCUMENT = (byte) 0xFF;

    private IndexLayout() {}

    static Cell termKey(String term, Encoder encoder, Cell into) {
        return encoder.encode(StringCodec.INSTANCE, Objects.requireNonNull(term, "term"), true, into);
    }

    static Cell documentKey(long document, Cell into) {
        ByteBuffer.wrap(into.resize(1 + Long.BYTES)).put(DOCUMENT).putLong(document ^ Long.MIN_VALUE);
        return into;
    }

    /** Returns an owned term list. */
    static long writeTerms(Editor editor, Tree nested, List<byte[]> terms) {
        long length = Character.BYTES;
        for (byte[] term : terms) {
            length += Character.BYTES + term.length;
        }
        ByteBuffer list = ByteBuffer.allocate(Math.toIntExact(length + Long.BYTES - 1));
        for (byte[] term : terms) {
            list.putChar((char) (term.length + 1)).put(term);
        }
        Cell key = new Cell();
        Cell value = new Cell();
        try (Assembler out = editor.assemble(nested)) {
            for (int at = 0; at < length; at += Long.BYTES) {
                out.add(key.setWord(at / Long.BYTES), value.setWord(list.getLong(at)));
            }
            return out.finish();
        }
    }

    static List<String> readTerms(Tree nested, long root) {
        ByteBuffer list = ByteBuffer.allocate(Math.toIntExact(nested.size(root) * Long.BYTES));
        TreeCursor cursor = new TreeCursor(nested).on(nested, root);
        Cell value = new Cell();
        for (boolean more = cursor.first(); more; more = cursor.next()) {
            list.putLong(cursor.value(value).word());
        }
        list.flip();
        List<String> terms = new ArrayList<>();
        for (int length = list.getChar() - 1; length >= 0; length = list.getChar() - 1) {
            // Loading a checkpoint does not look inside term lists.
            if (length > list.remaining() - Character.BYTES) {
                throw Failures.of(
                        StoreException.Kind.DAMAGED, "A document's term list is damaged. Build the index again.", null);
            }
            terms.add(new String(list.array(), list.position(), length, StandardCharsets.UTF_8));
            list.position(list.position() + length);
        }
        return terms;
    }

    /** Borrows the nested tree of a key, which is empty if the key is absent. */
    static long find(Tree outer, long root, Cell key, Cell scratch) {
        return outer.get(root, key, scratch) ? scratch.word() : Ref.NULL;
    }
}
