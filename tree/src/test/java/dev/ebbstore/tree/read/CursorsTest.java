package dev.ebbstore.tree.read;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.ebbstore.tree.SampleTrees;
import dev.ebbstore.tree.SampleTrees.Encoding;
import dev.ebbstore.tree.SampleTrees.Version;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.node.Cell;
import dev.ebbstore.tree.node.Cells;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.function.Function;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Both cursors against a sorted map, on an empty tree, a single leaf and a tree of three levels or more. */
class CursorsTest {
    private static final int[] SIZES = {0, 1, 7, 3000};

    @RegisterExtension
    final SampleTrees trees = new SampleTrees();

    private final Random random = new Random(5);

    @ParameterizedTest
    @EnumSource
    void aTreeCursorFindsTheNeighboursAndTheRankOfEveryKey(Encoding encoding) {
        for (int size : SIZES) {
            Version version = trees.evens(encoding, size);
            NavigableMap<Long, Long> model = version.model();
            TreeCursor cursor = new TreeCursor(trees.tree).on(trees.tree, version.root());
            Function<Boolean, Long> at = found -> found ? encoding.idOf(cursor.key(new Cell())) : null;
            for (long id = -1; id <= 2L * size; id++) {
                Cell key = encoding.key(id);
                assertEquals(model.ceilingKey(id), at.apply(cursor.above(key, true)));
                assertEquals(model.higherKey(id), at.apply(cursor.above(key, false)));
                assertEquals(model.lowerKey(id), at.apply(cursor.below(key, false)));
                assertEquals(model.floorKey(id), at.apply(cursor.below(key, true)));
                if (model.containsKey(id)) {
                    assertEquals(id / 2, cursor.rank());
                    assertEquals(id / 2, trees.numberOf(cursor.value(new Cell())));
                    assertEquals(id, at.apply(cursor.select(id / 2)));
                }
            }
            assertThat(cursor.select(-1)).isFalse();
            assertThat(cursor.select(size)).isFalse();
        }
    }

    @ParameterizedTest
    @EnumSource
    void aTreeCursorStepsThroughAllEntriesBothWays(Encoding encoding) {
        for (int size : SIZES) {
            Version version = trees.changeAtRandom(trees.evens(encoding, size), size / 3, random);
            TreeCursor cursor = new TreeCursor(trees.tree).on(trees.tree, version.root());
            List<Long> rising = new ArrayList<>();
            for (boolean more = cursor.first(); more; more = cursor.next()) {
                rising.add(encoding.idOf(cursor.key(new Cell())));
            }
            List<Long> falling = new ArrayList<>();
            for (boolean more = cursor.last(); more; more = cursor.previous()) {
                falling.add(encoding.idOf(cursor.key(new Cell())));
            }
            assertEquals(List.copyOf(version.model().keySet()), rising);
            assertEquals(List.copyOf(version.model().descendingKeySet()), falling);
        }
    }

    @ParameterizedTest
    @EnumSource
    void aLeafCursorTakesExactlyItsRangeInRunsOfAnyLength(Encoding encoding) {
        for (int size : SIZES) {
            Version version = trees.evens(encoding, size);
            for (int round = 0; round < 100; round++) {
                long low = random.nextLong(-2, 2L * size + 2);
                long high = low + random.nextLong(1L << random.nextInt(14));
                Range range = new Range(low, random.nextBoolean(), high, random.nextBoolean());
                NavigableMap<Long, Long> part = version.model().subMap(low, range.hasLow, high, range.hasHigh);
                assertEquals(List.copyOf(part.entrySet()), walk(encoding, version.root(), range, true));
                assertEquals(
                        List.copyOf(part.descendingMap().entrySet()), walk(encoding, version.root(), range, false));
            }
        }
    }

    private record Range(long low, boolean hasLow, long high, boolean hasHigh) {}

    private List<Map.Entry<Long, Long>> walk(Encoding encoding, long root, Range range, boolean up) {
        Tree tree = trees.tree;
        List<Map.Entry<Long, Long>> entries = new ArrayList<>();
        LeafCursor cursor = new LeafCursor(up);
        cursor.seek(tree, root, encoding.key(up ? range.low : range.high), up ? range.hasLow : range.hasHigh);
        do {
            cursor.stopAt(tree, encoding.key(up ? range.high : range.low), up ? range.hasHigh : range.hasLow);
            while (cursor.remaining() > 0) {
                Cells keys = new Cells();
                Cells values = new Cells();
                int count = 1 + random.nextInt(cursor.remaining());
                cursor.take(tree, count, keys, values);
                for (int i = 0; i < count; i++) {
                    int index = up ? i : count - 1 - i;
                    entries.add(Map.entry(
                            encoding.idOf(keys.get(index, new Cell())), trees.numberOf(values.get(index, new Cell()))));
                }
            }
        } while (cursor.nextLeaf(tree, root, new Cell()));
        assertThat(cursor.isAtEnd()).isTrue();
        return entries;
    }
}
