package dev.ebbstore.bench.harness;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;

class EstimateTest {
    @Test
    void theErrorOfAMeanIsStudentsInterval() {
        Estimate mean = Estimate.meanOf(9, 10, 11);
        assertThat(mean.value()).isEqualTo(10);
        assertThat(mean.error()).isCloseTo(4.303 / Math.sqrt(3), within(0.001));
    }

    @Test
    void relativeErrorsOfARatioAddInQuadrature() {
        Estimate ratio = new Estimate(300, 9).over(new Estimate(100, 4));
        assertThat(ratio.value()).isEqualTo(3);
        assertThat(ratio.error()).isCloseTo(0.15, within(1e-9));
        assertThat(new Estimate(2e6, 2.5e4).reciprocalInNanos().format(" ns")).isEqualTo("500 ns +/-2%");
    }
}
