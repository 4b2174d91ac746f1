package dev.ebbstore.bench.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.ebbstore.vm.Epochs;
import dev.ebbstore.vm.HazardPointers;
import dev.ebbstore.vm.Pswf;
import dev.ebbstore.vm.Rcu;
import dev.ebbstore.vm.Words;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The simulation against figures that can be worked out by hand. All times are simulated. */
@Timeout(60)
class SimulationTest {
    /** A query and an insertion take 10 microseconds each, and freeing an insertion 5. */
    private static final Durations EVEN = new Durations(10_000, 10_000, 5_000, 1_000_000, 48);

    private static Scenario scenario(int processes, int queriesEach, int updatesEach) {
        return new Scenario(processes, queriesEach, updatesEach, EVEN, false, 200, 1);
    }

    private static Simulation.Result pswf(Scenario scenario) {
        return Simulation.run(scenario, memory -> new Pswf(scenario.processes(), 0, memory));
    }

    @Test
    void theSeedDecidesTheResult() {
        assertThat(pswf(scenario(20, 10, 10)))
                .isEqualTo(pswf(scenario(20, 10, 10)))
                .isNotEqualTo(pswf(new Scenario(20, 10, 10, EVEN, false, 200, 2)));
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 11, 70})
    void theReadersShareWhatOneWriterLeaves(int processes) {
        Simulation.Result result = pswf(scenario(processes, 10, 100));
        double coresFreeing = (processes - 1) * result.readersFreeing() + result.writerFreeing();
        assertThat(coresFreeing).isCloseTo(0.5, withinPercentage(3));
        assertThat(result.updatesPerSecond()).isCloseTo(100_000, withinPercentage(3));
        assertThat(result.queriesPerSecond()).isCloseTo((processes - 1.5) * 100_000, withinPercentage(3));
    }

    @Test
    void theWriterPaysForWhatReadersDefer() {
        Simulation.Result result = pswf(new Scenario(2, 10, 100, EVEN, true, 200, 1));
        assertThat(result.readersFreeing()).isZero();
        assertThat(result.writerFreeing()).isCloseTo(1 / 3.0, withinPercentage(3));
        assertThat(result.queriesPerSecond()).isCloseTo(100_000, withinPercentage(1));
    }

    @Test
    void readsThatSpanTenCommitsKeepAboutTenVersions() {
        assertThat(pswf(scenario(100, 1000, 100)).meanVersions()).isBetween(9.0, 11.0);
    }

    @Test
    void theOtherAlgorithmsKeepWhatTheyPromise() {
        Scenario scenario = scenario(20, 100, 10);
        assertThat(Simulation.run(scenario, memory -> new HazardPointers(20, 0, memory))
                        .mostVersions())
                .isEqualTo(40);
        assertThat(Simulation.run(scenario, memory -> new Epochs(20, 0, memory)).mostVersions())
                .isGreaterThan(pswf(scenario).mostVersions());
        Simulation.Result rcu = Simulation.run(scenario, memory -> new Rcu(20, 0, memory));
        assertThat(rcu.mostVersions()).isEqualTo(1);
        // Each commit waits for nearly a whole read of 1 ms, and then frees and inserts for 0.15 ms.
        assertThat(rcu.updatesPerSecond()).isBetween(10 / 1.25e-3, 10 / 1.0e-3);
    }

    /** Work of a few nanoseconds, so that the calls overlap nearly all the time. */
    @ParameterizedTest
    @ValueSource(ints = {3, 5, 20})
    void underAStormOfCallsPswfKeepsItsBounds(int processes) {
        Simulation.Result result = pswf(new Scenario(processes, 1, 1, new Durations(50, 50, 10, 100, 2), false, 40, 1));
        assertThat(result.mostVersions()).isLessThanOrEqualTo(processes);
        assertThat(result.costs().get(CallKind.ACQUIRE).mostSteps()).isBetween(7, 11);
        assertThat(result.costs().get(CallKind.SET).mostSteps()).isBetween(3 * processes, 13 * (processes + 1));
        assertThat(result.costs().get(CallKind.RELEASE).mostSteps()).isBetween(6 * processes, 10 * (processes + 2));
        assertThat(result.costs().get(CallKind.ACQUIRE).meanContention())
                .isPositive()
                .isLessThan(3);
    }

    @Test
    void anAlgorithmThatOverlooksItsReadersIsCaught() {
        assertThatIllegalStateException()
                .isThrownBy(() -> Simulation.run(
                        scenario(4, 100, 10),
                        memory -> new Pswf(
                                4,
                                0,
                                (name, length, spacing) ->
                                        name.equals("extent") ? alwaysZero() : memory.allocate(name, length, spacing))))
                .withMessageContaining("while it was live");
    }

    /** As the extent of a scan, it makes every scan empty. */
    private static Words alwaysZero() {
        return new Words(1, 0) {
            @Override
            protected long get(int index) {
                return 0;
            }
        };
    }

    @Test
    void modificationsOfOneWordTakeTurnsAndContend() {
        Word word = new Word();
        assertThat(word.modify(1, 0)).isEqualTo(100);
        assertThat(word.modify(2, 10)).isEqualTo(200);
        assertThat(word.contention(20)).isEqualTo(2);
        assertThat(word.contention(100)).isEqualTo(1);
        assertThat(word.read(3, 100)).isEqualTo(300);
        assertThat(word.read(3, 300)).isEqualTo(301);
        assertThat(word.contention(300)).isZero();
    }
}
