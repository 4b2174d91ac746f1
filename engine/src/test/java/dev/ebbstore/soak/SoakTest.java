package dev.ebbstore.soak;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class SoakTest {
    /** A second by default, which keeps the soak working. The two properties make it a real one. */
    @Test
    void everyFeatureAtOnceGivesRightAnswers() throws Exception {
        Soak.main(System.getProperty("soak.seed", "1"), System.getProperty("soak.seconds", "1"));
    }

    @Test
    void aLeakIsGrowthAndAPeakIsNot() {
        growthOf(100, 105, 100, 300, 100, 104, 400, 101, 400).requireFlat();
        assertThatThrownBy(growthOf(100, 104, 108, 112, 116, 120, 124, 128, 132)::requireFlat)
                .hasMessage("heap memory grew from 108.0 to 124.0 MiB");
    }

    private static Growth growthOf(long... mebibytes) {
        Growth growth = new Growth("heap", 1);
        LongStream.of(mebibytes).forEach(sample -> growth.add(sample << 20));
        return growth;
    }
}
