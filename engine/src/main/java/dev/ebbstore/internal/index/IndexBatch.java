package dev.ebbstore.internal.index;

import dev.ebbstore.alloc.Ref;
import dev.ebbstore.internal.codec.Encoder;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.bulk.Bulk;
import dev.ebbstore.tree.bulk.Merge;
import dev.ebbstore.tree.edit.Assembler;
import dev.ebbstore.tree.edit.Combiner;
import dev.ebbstore.tree.edit.Editor;
import dev.ebbstore.tree.node.Cell;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * Documents gathered on the Java heap. They become a small index of their own, which is then added to a large one by
 * union, or taken from it by difference, at both levels of the nested trees.
 */
final class IndexBatch {
    /** The documents of one term, rising, each followed by its weight. */
    private static final class Postings {
        final byte[] term;
        long[] pairs = new long[2];
        int length;

        Postings(Cell key) {
            term = Arrays.copyOf(key.bytes(), key.length());
        }

        void add(long document, long weight) {
            if (length > 0 && pairs[length - 2] == document) {
                throw new IllegalArgumentException("Document " + document + " has the same term twice.");
            }
            if (length == pairs.length) {
                pairs = Arrays.copyOf(pairs, 2 * length);
            }
            pairs[length++] = document;
            pairs[length++] = weight;
        }
    }

    private record Document(long id, List<byte[]> terms) {}

    private final Tree nested;
    private final Map<String, Postings> postings = new HashMap<>();
    private final List<Document> documents = new ArrayList<>();
    private final Encoder encoder = new Encoder();
    private final Cell key = new Cell();
    private final Cell value = new Cell();

    IndexBatch(Tree nested) {
        this.nested = nested;
    }

    /** Checks and adds a document whose id is above all so far. */
    void add(long document, Map<String, Long> weights) {
        List<byte[]> terms = new ArrayList<>();
        weights.forEach((term, weight) -> {
            if (Objects.requireNonNull(weight, "weight") < 0) {
                throw new IllegalArgumentException("A weight must be 0 or more, and that of \"" + term
                        + "\" in document " + document + " is " + weight + ".");
            }
            terms.add(post(term, document, weight));
        });
        documents.add(new Document(document, terms));
    }

    /** Returns an owned index: the borrowed one with these documents, in place of any that had their ids. */
    long putInto(Bulk bulk, long root) {
        long rest = remove(
                bulk, nested, root, documents.stream().mapToLong(Document::id).toArray());
        try {
            return mergeInto(bulk, rest, true);
        } finally {
            bulk.editor().allocator().release(rest);
        }
    }

    /** Returns an owned index: the borrowed one without some documents, whose ids must be distinct and rising. */
    static long remove(Bulk bulk, Tree nested, long root, long[] ids) {
        IndexBatch batch = new IndexBatch(nested);
        for (long id : ids) {
            long list = IndexLayout.find(bulk.tree(), root, IndexLayout.documentKey(id, batch.key), batch.value);
            if (list != Ref.NULL) {
                IndexLayout.readTerms(nested, list).forEach(term -> batch.post(term, id, 0));
                batch.documents.add(new Document(id, List.of()));
            }
        }
        return batch.mergeInto(bulk, root, false);
    }

    private byte[] post(String term, long document, long weight) {
        Postings list = postings.computeIfAbsent(term, absent -> new Postings(IndexLayout.termKey(term, encoder, key)));
        list.add(document, weight);
        return list.term;
    }

    private long mergeInto(Bulk bulk, long root, boolean adds) {
        Merge inner = adds ? Merge.union(Combiner.DROP) : Merge.DIFFERENCE;
        Merge outer = new Merge(true, adds, (editor, mine, theirs) -> {
            boolean isDocument = theirs.word() == Ref.NULL;
            mine.setWord(
                    isDocument ? Ref.NULL : new Bulk(nested, editor, null).merge(mine.word(), theirs.word(), inner));
            return mine.word() != Ref.NULL;
        });
        long small = build(bulk.editor(), bulk.tree(), adds);
        try {
            return bulk.merge(root, small, outer);
        } finally {
            bulk.editor().allocator().release(small);
        }
    }

    /** Without term lists, each document's key has an empty tree, which no term ever has. */
    private long build(Editor editor, Tree outer, boolean withTermLists) {
        List<Postings> sorted = new ArrayList<>(postings.values());
        sorted.sort((a, b) -> Arrays.compareUnsigned(a.term, b.term));
        try (Assembler out = editor.assemble(outer)) {
            for (Postings list : sorted) {
                long tree = build(editor.nested(), list);
                addAndRelease(editor, out, key.setBytes(list.term, 0, list.term.length), tree);
            }
            for (Document document : documents) {
                IndexLayout.documentKey(document.id, key);
                long tree = withTermLists ? IndexLayout.writeTerms(editor.nested(), nested, document.terms) : Ref.NULL;
                addAndRelease(editor, out, key, tree);
            }
            return out.finish();
        }
    }

    private long build(Editor editor, Postings list) {
        try (Assembler out = editor.assemble(nested)) {
            for (int i = 0; i < list.length; i += 2) {
                out.add(key.setWord(list.pairs[i]), value.setWord(list.pairs[i + 1]));
            }
            return out.finish();
        }
    }

    private void addAndRelease(Editor editor, Assembler out, Cell at, long tree) {
        try {
            out.add(at, value.setWord(tree));
        } finally {
            editor.allocator().release(tree);
        }
    }
}
