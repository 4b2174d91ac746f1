package dev.ebbstore.cli.form;

import static org.assertj.core.api.Assertions.assertThat;

import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class DecimalsTest {
    @Property
    void everyDoubleComesBackWithoutAnExponent(@ForAll long bits) {
double number = Double.longBitsToDouble(bits);
        String text = Decimals.print(number);
        assertThat(text).doesNotContain("E");
        assertThat(Decimals.parse(text).compareTo(number)).isZero();
        assertThat(Decimals.losesDigits(text)).isFalse();
    }

}
