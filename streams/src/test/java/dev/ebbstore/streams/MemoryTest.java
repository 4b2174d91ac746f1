package dev.ebbstore.streams;

import static dev.ebbstore.streams.Task.CHANGELOG;
import static dev.ebbstore.streams.Task.bytes;
import static dev.ebbstore.streams.Task.drain;
import static dev.ebbstore.streams.Task.key;
import static dev.ebbstore.streams.Task.text;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.ebbstore.MemoryLimit;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.DslStoreFormat;
import org.apache.kafka.streams.errors.ProcessorStateException;
import org.apache.kafka.streams.kstream.EmitStrategy;
import org.apache.kafka.streams.state.DslWindowParams;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.WindowStore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The limit that all stores share, and the memory that comes back. */
class MemoryTest {
    private static final String SETTING = EbbstoreSuppliers.MAX_BYTES_CONFIG;

    @TempDir
    Path folder;

    @Test
    void oneSettingBoundsAllStoresAndAFullOneKeepsItsLastCommit() throws Exception {
        long limit = Member.BUDGET.reservedBytes() + (12 << 20);
        try (Task task = new Task(folder, Map.of(SETTING, " " + limit))) {
            KeyValueStore<Bytes, byte[]> other = task.keyValues("other");
            IntStream.range(0, 500).forEach(i -> other.put(key("k" + i), new byte[10_000]));
            KeyValueStore<Bytes, byte[]> store = task.keyValues("full");
            store.put(key("kept"), bytes("1"));
            store.commit(Map.of(CHANGELOG, 1L));

            assertThatThrownBy(() -> IntStream.range(0, 700).forEach(i -> store.put(key("k" + i), new byte[10_000])))
                    .isInstanceOf(ProcessorStateException.class)
                    .hasMessageContainingAll("app/0_0/full", "raise " + SETTING);
            assertThat(Task.bean("full").getLimitedBy()).isEqualTo(MemoryLimit.BUDGET);
            assertThat(Task.bean("full").getReservedBytes() + Task.bean("other").getReservedBytes())
                    .isBetween(11L << 20, 12L << 20);
            assertThatThrownBy(() -> store.commit(Map.of(CHANGELOG, 2L))).hasMessageContaining(SETTING);
            assertThatThrownBy(() -> task.keyValues("third")).hasMessageContaining(SETTING);
            assertThat(text(store.readOnly(IsolationLevel.READ_COMMITTED).get(key("kept"))))
                    .isEqualTo("1");

            other.close();
            store.init(task.context, store);
            assertThat(store.committedOffset(CHANGELOG)).isEqualTo(1);
            IntStream.range(0, 700).forEach(i -> store.put(key("k" + i), new byte[10_000]));
            assertThat(store.approximateNumEntries()).isEqualTo(701);
        }
        assertThat(Member.BUDGET.reservedBytes()).isEqualTo(limit - (12 << 20));
        assertThat(Member.BUDGET.maxBytes()).isEqualTo(Long.MAX_VALUE);
    }

    @ParameterizedTest
    @ValueSource(strings = {"2x", "1000", "1m", "", "-1", "9999999t"})
    void aLimitThatIsNoUsableNumberIsRefused(String value) {
        try (Task task = new Task(folder, Map.of(SETTING, value))) {
            assertThatThrownBy(() -> task.keyValues("s"))
                    .isInstanceOf(ConfigException.class)
                    .hasMessageContaining(SETTING);
        }
    }

    @ParameterizedTest
    @CsvSource({"4g, 4294967296", "512M, 536870912", "1.5 GiB, 1610612736", "8192kb, 8388608", "30000000, 30000000"})
    void aLimitMayBeASize(String value, long bytes) {
        try (Task task = new Task(folder, Map.of(SETTING, value))) {
            task.keyValues("s");
            assertThat(Member.BUDGET.maxBytes()).isEqualTo(bytes);
        }
    }

    @Test
    void uncommittedBytesCountTheLeavesThatWereCopied() throws Exception {
        try (Task task = new Task(folder)) {
            KeyValueStore<Bytes, byte[]> store = task.keyValues("s");
            IntStream.range(100_000, 200_000).forEach(i -> store.put(key("k" + i), new byte[100]));
            store.commit(Map.of());
            long before = Task.bean("s").getLiveBytes();
            IntStream.range(0, 5000).forEach(i -> store.put(key("k" + (100_000 + 20 * i)), new byte[101]));
            long held = Task.bean("s").getLiveBytes() - before;
            assertThat(store.approximateNumUncommittedBytes()).isBetween(held / 2, held);
            store.commit(Map.of());
            assertThat(store.approximateNumUncommittedBytes()).isZero();
        }
    }

    @Test
    void oneWarningComesBeforeTheLimit() {
        try (Task task = new Task(folder, Map.of(SETTING, Member.BUDGET.reservedBytes() + (16 << 20)))) {
            KeyValueStore<Bytes, byte[]> store = task.keyValues("s");
            assertThat(Warnings.during(() ->
                            IntStream.range(0, 1300).forEach(i -> store.put(key("k" + i), new byte[10_000]))))
                    .singleElement()
                    .asString()
                    .contains("MiB that they may take", SETTING);
        }
    }

    @Test
    void twoInstancesInOneProcessMayHaveTheSameTask(@TempDir Path second) throws Exception {
        try (Task active = new Task(folder);
                Task standby = new Task(second)) {
            active.keyValues("s");
            standby.keyValues("s");
            assertThat(Task.bean("s (2)").getName()).isEqualTo("app/0_0/s (2)");
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {10, 9000})
    void expiredWindowsAreFreed(int keyLength) throws Exception {
        Duration minute = Duration.ofMinutes(1);
        try (Task task = new Task(folder)) {
            WindowStore<Bytes, byte[]> store = task.open(new EbbstoreSuppliers()
                    .windowStore(new DslWindowParams(
                            "s", minute, minute, false, EmitStrategy.onWindowClose(), false, DslStoreFormat.PLAIN)));
            long[] liveBytes = new long[20];
            for (int at = 0; at < liveBytes.length; at++) {
                for (int i = 0; i < 50; i++) {
                    store.put(key(i + "k".repeat(keyLength)), new byte[100], at * minute.toMillis());
                }
                store.commit(Map.of());
                liveBytes[at] = Task.bean("s").getLiveBytes();
            }
            assertThat(liveBytes[19]).isLessThan(liveBytes[2] * 3 / 2);
            assertThat(drain(store.all())).hasSize(100);
        }
    }

    @Test
    void aHugeKeyWorksAndLeavesNothingBehind() throws Exception {
        try (Task task = new Task(folder)) {
            KeyValueStore<Bytes, byte[]> store = task.keyValues("s");
            Bytes huge = key("k".repeat(1 << 20));
            store.put(huge, bytes("v"));
            assertThat(drain(store.reverseRange(huge, huge)))
                    .singleElement()
                    .asString()
                    .hasSize((1 << 20) + 2);
            assertThat(text(store.delete(huge))).isEqualTo("v");
            store.commit(Map.of());
            assertThat(Task.bean("s").getLiveBytes()).isLessThan(4000);
        }
    }
}
