package dev.ebbstore.bench.harness;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class TurnsTest {
    @Test
    void eachSubjectHasOneTurnInEachRoundAndTheWarmUpDoesNotCount() {
        AtomicInteger turns = new AtomicInteger();

        Map<String, List<Integer>> roundOfEachTurn =
                Turns.run(List.of("b", "a"), new Timing(1, 3, 0), subject -> turns.getAndIncrement() / 2);

        assertThat(roundOfEachTurn).containsExactly(Map.entry("b", List.of(1, 2, 3)), Map.entry("a", List.of(1, 2, 3)));
    }
}
