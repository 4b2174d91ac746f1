package dev.ebbstore.vm;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class VersionWordTest {
    @Test
    void theLastStatusIndexSurvivesTheWrap() {
        int last = 2 * VersionMaintenance.MAX_PROCESSES;
        long before = VersionWord.version(VersionWord.MAX_TIMESTAMP, last);
        assertThat(VersionWord.index(VersionWord.frozen(before))).isEqualTo(last);
        assertThat(VersionWord.successor(before, last)).isEqualTo(VersionWord.version(0, last));
    }
}
