package dev.ebbstore.cli.demo;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.ebbstore.Aggregate;
import dev.ebbstore.Codecs;
import dev.ebbstore.OrderedMap;
import dev.ebbstore.Snapshot;
import dev.ebbstore.Store;
import dev.ebbstore.cli.CommandException;
import java.io.IOException;
import java.io.StringWriter;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class DemoTest {
    private final Store store = Store.builder().open();

    @AfterEach
    void leavesOneSoundVersion() {
        try (store) {
            store.verify();
            assertThat(store.stats().liveVersions()).isEqualTo(1);
        }
    }

    @Test
    void countsAgreeWithAHashMapAndTheReleaseFreesMemory() throws IOException {
        int words = 65_000;
        StringWriter text = new StringWriter();
        new GeneratedText(words).transferTo(text);
        Map<String, Long> expected = Arrays.stream(text.toString().split(" "))
                .collect(Collectors.groupingBy(word -> word, Collectors.counting()));

        Report report = run(words);

        assertThat(report.commonest().stream()
                        .collect(Collectors.toMap(WordCounts.Entry::word, WordCounts.Entry::count)))
                .isEqualTo(expected);
        assertThat(report.distinct()).isEqualTo(expected.size());
        assertThat(report.load().words()).isEqualTo(words);
        assertThat(report.load().transactions()).isEqualTo(7);
        assertThat(report.load().checked().scans()).isGreaterThanOrEqualTo(2);
        Report.Release release = report.release();
        assertThat(release.wordsWhenHeld()).isEqualTo(30_000);
        assertThat(release.before().liveVersions()).isEqualTo(2);
        assertThat(release.after().liveBytes()).isLessThan(release.before().liveBytes());
    }

    @Test
    void moreWordsMakeNextToNoMoreGarbage() throws IOException {
        // The first run loads the classes. Each later one sets up the same buffers.
        run(20_000);
        long few = run(20_000).load().writerHeapBytes();
        long many = run(220_000).load().writerHeapBytes();
        // A String for each word would take 10 MB. The margin is for reading the system's limits as the store grows.
        assertThat(many - few).as("bytes for 200,000 more words").isLessThan(1_000_000);
    }

    @Test
    void readersCatchACountThatTheTotalLacks() {
        OrderedMap<String, Long> counts = store.map(WordCounts.COUNTS_MAP, Codecs.STRING, Aggregate.SUM);
        store.write(tx -> counts.put(tx, "stowaway", 1L));

        assertThatThrownBy(() -> run(100))
                .isInstanceOf(CommandException.class)
                .hasMessageStartingWith("check failed: the sum of a snapshot's counts");
    }

    @Test
    void versionThatOutlivesTheReleaseFailsTheRun() {
        Snapshot forgotten = store.snapshot();
        try (forgotten) {
            assertThatThrownBy(() -> run(100)).hasMessageContaining("live versions after the release is 2");
        }
    }

    private Report run(long words) throws IOException {
        try (Demo demo = new Demo(store, new DemoText.Generated(words))) {
            return demo.run(2, Integer.MAX_VALUE);
        }
    }
}
