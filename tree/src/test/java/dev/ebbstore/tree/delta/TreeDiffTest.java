package dev.ebbstore.tree.delta;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ebbstore.alloc.Ref;
import dev.ebbstore.tree.SampleTrees;
import dev.ebbstore.tree.SampleTrees.Encoding;
import dev.ebbstore.tree.SampleTrees.Version;
import dev.ebbstore.tree.Tree;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The exact differences between two versions, and the cheap estimate of where they lie. */
class TreeDiffTest {
    private static final int SIZE = 3000;

    @RegisterExtension
    final SampleTrees trees = new SampleTrees();

    private final Random random = new Random(7);

    private record Difference(long id, Long before, Long after) {}

    @ParameterizedTest
    @EnumSource
    void aDiffListsExactlyTheEntriesThatDiffer(Encoding encoding) {
        Version base = trees.evens(encoding, SIZE);
        List<Version> versions = new ArrayList<>(List.of(base, SampleTrees.EMPTY, trees.evens(encoding, 5)));
        IntStream.of(1, 20, SIZE).forEach(count -> versions.add(trees.changeAtRandom(base, count, random)));
        TreeDiff diff = new TreeDiff(trees.tree, Ref.NULL, Ref.NULL);
        for (Version before : versions) {
            for (Version after : versions) {
                List<Difference> found = new ArrayList<>();
                for (diff.reset(before.root(), after.root()); diff.next(); ) {
                    found.add(new Difference(
                            encoding.idOf(diff.key()),
                            diff.inBefore() ? trees.numberOf(diff.before()) : null,
                            diff.inAfter() ? trees.numberOf(diff.after()) : null));
                }
                assertThat(found).isEqualTo(differences(before, after));
            }
        }
    }

    @ParameterizedTest
    @EnumSource
    void equalEntriesInOtherNodesAreNoDifference(Encoding encoding) {
        Version first = trees.evens(encoding, SIZE);
        Version second = trees.change(SampleTrees.EMPTY, first.model().descendingMap());
        assertThat(new TreeDiff(trees.tree, first.root(), second.root()).next()).isFalse();
    }

    @ParameterizedTest
    @EnumSource
    void aDiffOpensOnlyThePathsToItsDifferences(Encoding encoding) {
        Version before = trees.evens(encoding, SIZE);
        Version after = trees.change(before, Map.of(1000L, -1L, 5000L, -1L));
        TreeDiff diff = new TreeDiff(trees.tree, before.root(), after.root());
        assertThat(List.of(diff.next(), diff.next(), diff.next())).containsExactly(true, true, false);
        int levels = trees.tree.height(before.root()) + 1;
        assertThat(diff.nodesOpened()).isLessThanOrEqualTo(2 * 2 * levels);
    }

    @ParameterizedTest
    @EnumSource
    void changedRangesCoverEveryDifference(Encoding encoding) {
        Version base = trees.evens(encoding, SIZE);
        ChangedRanges ranges = new ChangedRanges(trees.tree);
        for (int count : new int[] {1, 2, 5, 20, 60, SIZE}) {
            Version changed = trees.changeAtRandom(base, count, random);
            ranges.find(trees.tree, base.root(), changed.root());
            assertThat(differences(base, changed)).allMatch(each -> ranges.mayInclude(encoding.key(each.id)));
        }
    }

    @ParameterizedTest
    @EnumSource
    void changedRangesLeaveOutAllButTheLeafOfOneChange(Encoding encoding) {
        Version before = trees.evens(encoding, SIZE);
        ChangedRanges ranges = new ChangedRanges(trees.tree);
        ranges.find(
                trees.tree,
                before.root(),
                trees.change(before, Map.of(1002L, 3L)).root());
        assertThat(before.model().keySet())
                .filteredOn(id -> ranges.mayInclude(encoding.key(id)))
                .contains(1002L)
                .hasSizeLessThanOrEqualTo(Tree.MAX_LEAF_ENTRIES);
    }

    private static List<Difference> differences(Version before, Version after) {
        return Stream.concat(before.model().keySet().stream(), after.model().keySet().stream())
                .distinct()
                .sorted()
                .map(id ->
                        new Difference(id, before.model().get(id), after.model().get(id)))
                .filter(each -> !Objects.equals(each.before, each.after))
                .toList();
    }
}
