package dev.ebbstore.bench.harness;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class IntervalTest {
    /** The ranks are those of the binomial distribution, computed with exact integers. */
    @ParameterizedTest
    @CsvSource({"6, 1, 6", "9, 2, 8", "24, 7, 18", "64, 24, 41", "100, 40, 61", "8000, 3912, 4089"})
    void theEndsOfAMediansIntervalAreChosenByRank(int count, int low, int high) {
        double[] descending =
                IntStream.range(0, count).mapToDouble(i -> count - i).toArray();
        assertThat(Interval.medianOf(descending)).isEqualTo(new Interval((count + 1) / 2.0, low, high));
    }

    @Test
    void fiveSamplesAreTooFew() {
        assertThatThrownBy(() -> Interval.medianOf(1, 2, 3, 4, 5)).hasMessageContaining("needs 6 samples");
    }

    @Test
    void aRatioDividesOppositeEnds() {
        assertThat(new Interval(30, 20, 80).over(new Interval(10, 8, 20)).format("x"))
                .isEqualTo("3.00x (1.00 to 10.0)");
    }
}
