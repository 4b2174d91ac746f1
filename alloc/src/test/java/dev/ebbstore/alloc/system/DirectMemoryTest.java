package dev.ebbstore.alloc.system;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ebbstore.alloc.Limit;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class DirectMemoryTest {
    private static final long MIB = 1 << 20;

    @Test
    void directMemoryKeepsHeadroomBesideOtherBuffers() {
        assertThat(new DirectMemory(128 * MIB, () -> 30 * MIB).limit(20 * MIB))
                .isEqualTo(new Limit(Limit.Kind.DIRECT_MEMORY, (128 - 4 - 10) * MIB, 128 * MIB, null));
        assertThat(new DirectMemory(10 * MIB, () -> 0).limit(0).bytes()).isEqualTo(9 * MIB);
        assertThat(new DirectMemory(8192 * MIB, () -> 0).limit(0).bytes()).isEqualTo((8192 - 16) * MIB);
    }

    @Test
    void theFlagIsReadInEverySpellingAndTheLastWins() {
        String flag = "-XX:MaxDirectMemorySize=";
        assertThat(DirectMemory.maxBytes(List.of("-Xmx1g", "-Dx=" + flag + "1"), 7))
                .isEqualTo(7);
        assertThat(Stream.of("3145728", "3072k", "3M", "0x3m", "0X300000"))
                .allMatch(size -> DirectMemory.maxBytes(List.of(flag + "1t", flag + size), 7) == 3 * MIB);
        assertThat(DirectMemory.maxBytes(List.of("MaxDirectMemorySize=1024g"), 7))
                .isEqualTo(1L << 40);
    }
}
