package dev.ebbstore.tree.delta;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ebbstore.alloc.Ref;
import dev.ebbstore.tree.SampleTrees;
import dev.ebbstore.tree.SampleTrees.Encoding;
import dev.ebbstore.tree.SampleTrees.Version;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.bulk.Bulk;
import dev.ebbstore.tree.edit.Editor;
import dev.ebbstore.tree.node.Cell;
import dev.ebbstore.tree.node.Cells;
import dev.ebbstore.tree.read.TreeCursor;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A delta's pieces go straight to a {@link Rebuilder}, with no file format between them. */
class TreeDeltaTest {
    private static final int SIZE = 3000;

    @RegisterExtension
    final SampleTrees trees = new SampleTrees();

    private final Random random = new Random(11);

    @ParameterizedTest
    @EnumSource
    void thePiecesMakeTheSameEntriesInTheSameLeaves(Encoding encoding) throws IOException {
        Version base = trees.evens(encoding, SIZE);
        List<Version> versions = new ArrayList<>(List.of(base, SampleTrees.EMPTY, trees.evens(encoding, 5)));
        IntStream.of(1, 40, SIZE).forEach(count -> versions.add(trees.changeAtRandom(base, count, random)));
        for (Version before : versions) {
            for (Version after : versions) {
                long rebuilt = replay(before, after, null).root;
                assertThat(new TreeDiff(trees.tree, after.root(), rebuilt).next())
                        .isFalse();
                assertThat(leafSizes(rebuilt)).isEqualTo(leafSizes(after.root()));
            }
        }
    }

    @ParameterizedTest
    @EnumSource
    void onlyChangedEntriesAreWritten(Encoding encoding) throws IOException {
        Version before = trees.evens(encoding, SIZE);
        Version after = trees.change(before, Map.of(100L, -1L, 2001L, -1L, 5000L, -1L));
        Replay replay = replay(before, after, null);
        assertThat(replay.written).isEqualTo(3);
        assertThat(replay.pieces).isLessThan(40);
        assertThat(replay(before, before, null).pieces).isOne();
    }

    @ParameterizedTest
    @EnumSource
    void aSliceOfAnotherTreeSharesItsNodes(Encoding encoding) throws IOException {
        Version whole = trees.evens(encoding, SIZE);
        long slice = new Bulk(trees.tree, trees.editor, null).slice(whole.root(), 500, 2500);
        Version part = trees.keep(slice, whole.model().subMap(1000L, true, 5000L, false));
        RelatedTrees others =
                new RelatedTrees(trees.heap, new SearchBudget(), 1, () -> List.of(new DeltaSource(2, whole.root())));
        others.next(null, new DeltaSource(1, Ref.NULL), true);
        Replay replay = replay(SampleTrees.EMPTY, part, others);
        assertThat(new TreeDiff(trees.tree, slice, replay.root).next()).isFalse();
        assertThat(replay.written).isLessThan(3 * Tree.MAX_LEAF_ENTRIES);
    }

    @ParameterizedTest
    @EnumSource
    void aRebuilderRefusesPiecesOutOfOrder(Encoding encoding) {
        long source = trees.evens(encoding, SIZE).root();
        List<Predicate<Rebuilder>> overlaps = List.of(
                out -> out.add(encoding.key(398), encoding.value(1)),
                out -> out.copy(source, 199, 1),
                out -> out.share(source, 0, SIZE));
        for (Predicate<Rebuilder> overlap : overlaps) {
            try (Rebuilder out = new Rebuilder(trees.tree, trees.editor).begin()) {
                assertThat(out.share(source, 100, 100)).isTrue();
                assertThat(overlap.test(out)).isFalse();
            }
        }
    }

    private Replay replay(Version before, Version after, RelatedTrees others) throws IOException {
        try (Rebuilder out = new Rebuilder(trees.tree, trees.editor).begin()) {
            Replay replay = new Replay(out);
            new TreeDelta(trees.tree, replay).describe(after.root(), new DeltaSource(1, before.root()), others);
            replay.root = trees.keep(out.finish(), after.model()).root();
            return replay;
        }
    }

    private List<Integer> leafSizes(long root) {
        List<Integer> sizes = new ArrayList<>();
        TreeCursor cursor = new TreeCursor(trees.tree).on(trees.tree, root);
        for (boolean more = cursor.first(); more; more = cursor.nextLeaf(true)) {
            sizes.add(trees.tree.count(cursor.nodes[0]));
        }
        return sizes;
    }

    private final class Replay implements TreeDelta.Sink {
        long root;
        int pieces;
        int written;

        private final Rebuilder out;

        /** The source of the next share, with the patches so far. */
        private long patched;

        private int growth;

        Replay(Rebuilder out) {
            this.out = out;
        }

        @Override
        public void share(DeltaSource source, long rank, long count) {
            accepted(out.share(patched == Ref.NULL ? source.root() : patched, rank, count + growth));
            out.leaveSource();
            trees.editor.allocator().release(patched);
            patched = Ref.NULL;
            growth = 0;
        }

        @Override
        public void patch(DeltaSource source, long rank, LeafPatch patch) {
            Editor editor = trees.editor.nested();
            patched = patched == Ref.NULL ? trees.heap.retain(source.root()) : patched;
            for (int i = 0; i < patch.count(); i++) {
                Cell key = patch.keys(i).get(patch.index(i), new Cell());
                if (patch.removes(i)) {
                    patched = editor.remove(trees.tree, patched, key);
                } else {
                    patched =
                            editor.put(trees.tree, patched, key, patch.values().get(patch.index(i), new Cell()));
                    written++;
                }
            }
            growth += patch.growth();
        }

        @Override
        public void copy(DeltaSource source, long rank, int count) {
            accepted(out.copy(source.root(), rank, count));
        }

        @Override
        public void put(Cells keys, Cells values, int from, int to) {
            for (int i = from; i < to; i++) {
                accepted(out.add(keys.get(i, new Cell()), values.get(i, new Cell())));
            }
            written += to - from;
        }

        @Override
        public void edit(DeltaSource source, long rank, long nestedBefore, long nestedAfter) {
            throw new AssertionError("These trees hold no others");
        }

        @Override
        public void endNode(int height) {
            out.endNode(height);
        }

        private void accepted(boolean inOrder) {
            assertThat(inOrder).isTrue();
            pieces++;
        }
    }
}
