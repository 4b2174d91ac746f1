package dev.ebbstore.tree.bulk;

import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.edit.Assembler;
import dev.ebbstore.tree.edit.Combiner;
import dev.ebbstore.tree.edit.Editor;
import dev.ebbstore.tree.node.Cell;
import dev.ebbstore.tree.node.RefValues;

/**
 * Which keys a merge of two trees keeps. Union keeps both sides' own keys, intersection neither's, and difference
 * the left's.
 *
 * @param keepsLeft whether keys of the left tree alone stay
 * @param keepsRight whether keys of the right tree alone stay
 * @param combiner what becomes of the keys of both
 */
public record Merge(boolean keepsLeft, boolean keepsRight, Combiner combiner) {
    /** The left tree without the right's keys. */
    public static final Merge DIFFERENCE = new Merge(true, false, Combiner.DROP);

    /** The keys of either tree. */
    public static Merge union(Combiner combiner) {
        return new Merge(true, true, combiner);
    }

    /** The keys of both trees. */
    public static Merge intersection(Combiner combiner) {
        return new Merge(false, false, combiner);
    }

    /** The same merge with its sides exchanged. Not for trees of trees. */
    Merge mirrored() {
        return new Merge(
                /* keepsLeft= */ keepsRight,
                /* keepsRight= */ keepsLeft,
                (editor, right, left) -> {
                    boolean stays = combiner.combine(editor, left, right);
                    right.set(left);
                    return stays;
                });
    }

    /** Merges two borrowed trees on this thread. The sides leapfrog, so it costs O(m log(n/m + 1)). */
    long apply(Editor editor, Tree tree, long leftRoot, long rightRoot) {
        Feeder left = new Feeder(tree, leftRoot, 0);
        Feeder right = new Feeder(tree, rightRoot, 0);
        Cell leftKey = new Cell();
        Cell rightKey = new Cell();
        Cell leftValue = new Cell();
        Cell rightValue = new Cell();
        try (Assembler out = editor.assemble(tree)) {
            while (left.atEntry() && right.atEntry()) {
                int order = Tree.compare(left.cursor.key(leftKey), right.cursor.key(rightKey));
                if (order < 0) {
                    left.passBelow(rightKey, keepsLeft ? out : null);
                } else if (order > 0) {
                    right.passBelow(leftKey, keepsRight ? out : null);
                } else {
                    if (combiner.combine(
                            editor.nested(), left.cursor.value(leftValue), right.cursor.value(rightValue))) {
                        addCombined(editor, tree, out, leftKey, leftValue);
                    }
                    left.pass(1, null);
                    right.pass(1, null);
                }
            }
            left.pass(Long.MAX_VALUE, keepsLeft ? out : null);
            right.pass(Long.MAX_VALUE, keepsRight ? out : null);
            return out.finish();
        }
    }

    private static void addCombined(Editor editor, Tree tree, Assembler out, Cell key, Cell value) {
        try {
            out.add(key, value);
        } finally {
            if (tree.values == RefValues.COLUMN) {
                editor.allocator().release(value.word);
            }
        }
    }
}
