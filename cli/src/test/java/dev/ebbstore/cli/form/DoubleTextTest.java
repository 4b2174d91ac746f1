package dev.ebbstore.cli.form;

import static org.assertj.core.api.Assertions.assertThat;

import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

public class DoubleTextTest {
    @Property
    void everyDoubleComesBackWithoutAnExponent(@ForAll("doubles") double number) {
        String text = DoubleText.print(number);
        assertThat(text).doesNotContain("E");
        assertThat(DoubleText.parse(text).compareTo(number)).isZero();
        assertThat(DoubleText.losesDigits(text)).isFalse();
    }

    @Provide
    public static Arbitrary<Double> doubles() {
        return Arbitraries.oneOf(
                Arbitraries.randomValue(random -> Double.longBitsToDouble(random.nextLong())),
                Arbitraries.longs().map(cents -> cents / 100.0),
                Arbitraries.of(
                        -0.0, 1e7, 1e23, Double.NaN, Double.MIN_VALUE, Double.MAX_VALUE, Double.NEGATIVE_INFINITY));
    }
}
