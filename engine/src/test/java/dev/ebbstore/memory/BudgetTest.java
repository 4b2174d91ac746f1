package dev.ebbstore.memory;

import static dev.ebbstore.memory.MemoryLimitTest.fill;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.ebbstore.Codecs;
import dev.ebbstore.MemoryBudget;
import dev.ebbstore.MemoryLimit;
import dev.ebbstore.Store;
import dev.ebbstore.StoreFullException;
import dev.ebbstore.testing.Stores;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** One limit for several stores. */
class BudgetTest {
    private static final long MIB = 1 << 20;

    @RegisterExtension
    final Stores stores = new Stores();

    private final MemoryBudget budget = new MemoryBudget("shop.memory", 24 * MIB);

    @Test
    void storesThatGrowAtOnceUseTheBudgetAndNoMore() {
        List<Store> all = Stream.generate(this::open).limit(6).toList();
        all.parallelStream()
                .forEach(store -> assertThat(fill(store)).hasMessageContainingAll("25,165,824", "raise shop.memory"));
        assertThat(all.stream()
                        .mapToLong(store -> store.stats().reservedBytes())
                        .sum())
                .isEqualTo(budget.reservedBytes())
                .isBetween(23 * MIB, 24 * MIB);
        assertThat(all).allMatch(store -> store.stats().limitedBy() == MemoryLimit.BUDGET);
        assertThatThrownBy(this::open).isInstanceOf(StoreFullException.class).hasMessageContaining("shop.memory");
        all.forEach(Store::close);
        assertThat(budget.reservedBytes()).isZero();
    }

    @Test
    void whatOneStoreTrimsOrAHigherLimitGivesAnotherCanTake() {
        Store first = open();
        Store second = open();
        fill(first);
        fill(second);
        first.write(first.map("map", Codecs.LONG, Codecs.BYTES)::clear);
        first.compact();
        fill(second);
        assertThat(second.stats().reservedBytes()).isBetween(23 * MIB, 24 * MIB);

        budget.maxBytes(40 * MIB);
        fill(second);
        assertThat(budget.reservedBytes()).isBetween(39 * MIB, 40 * MIB);
    }

    @Test
    void aLowerLimitStopsGrowthAndTakesNothingAway() {
        Store store = open();
        fill(stores.open(builder -> builder.budget(budget).maxBytes(4 * MIB)));
        long reserved = budget.reservedBytes();
        budget.maxBytes(2 * MIB);
        assertThat(fill(store)).hasMessageContaining("shop.memory");
        assertThat(budget.reservedBytes()).isEqualTo(reserved).isGreaterThan(4 * MIB);
        assertThatIllegalArgumentException().isThrownBy(() -> budget.maxBytes(1000));
    }

    private Store open() {
        return stores.open(builder -> builder.budget(budget));
    }
}
