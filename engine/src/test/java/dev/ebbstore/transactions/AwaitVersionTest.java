package dev.ebbstore.transactions;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.ebbstore.LongMap;
import dev.ebbstore.Snapshot;
import dev.ebbstore.Store;
import dev.ebbstore.StoreException;
import dev.ebbstore.WriterMode;
import dev.ebbstore.testing.Background;
import dev.ebbstore.testing.Stores;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class AwaitVersionTest {
    private static final Duration FOR_EVER = ChronoUnit.FOREVER.getDuration();

    @RegisterExtension
    final Stores stores = new Stores();

    @Test
    void onlyAVersionThatWasReachedIsReported() {
        Store store = stores.open();
        store.longMap("map");
        long version = store.read(Snapshot::version);
        assertThat(store.awaitVersion(version, Duration.ZERO)).isTrue();
        assertThat(store.awaitVersion(Long.MIN_VALUE, Duration.ofDays(-1))).isTrue();
        store.write(tx -> {});
        assertThat(store.awaitVersion(version + 1, FOR_EVER.negated())).isFalse();
        assertThat(store.awaitVersion(version + 1, Duration.ofMillis(1))).isFalse();
    }

    /** Each thread commits only once it has seen the other's commit, so one lost wake-up stops both for good. */
    @ParameterizedTest
    @EnumSource
    void everyCommitWakesThoseWhoWaitForIt(WriterMode mode) {
        Store store = stores.open(builder -> builder.writerMode(mode));
        LongMap map = store.longMap("map");
        long first = store.read(Snapshot::version);
        Background.runAll(2, thread -> {
            for (long version = first + thread; version < first + 400; version += 2) {
                assertThat(store.awaitVersion(version, FOR_EVER)).isTrue();
                assertThat(store.read(Snapshot::version)).isEqualTo(version);
                store.write(tx -> map.merge(tx, 0, 1, Long::sum));
            }
        });
    }

    @Test
    void closingOrAnInterruptEndsTheWait() {
        Store store = stores.open();
        Background interrupted = new Background(() -> {
                    assertThatThrownBy(() -> store.awaitVersion(9, FOR_EVER)).isInstanceOf(StoreException.class);
                    assertThat(Thread.interrupted()).isTrue();
                })
                .awaitParked();
        Background closed = new Background(() -> assertThatIllegalStateException()
                        .isThrownBy(() -> store.awaitVersion(9, FOR_EVER))
                        .withMessageContaining("closed"))
                .awaitParked();
        interrupted.thread.interrupt();
        interrupted.finish();
        store.close();
        closed.finish();
        assertThatIllegalStateException().isThrownBy(() -> store.awaitVersion(0, Duration.ZERO));
    }
}
