package dev.ebbstore.bench.experiments;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashMap;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.Vector;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import site.ycsb.ByteIterator;
import site.ycsb.Status;
import site.ycsb.StringByteIterator;
import site.ycsb.measurements.Measurements;

@SuppressWarnings("JdkObsolete") // The Vector is YCSB's.
class YcsbBindingTest {
    private final YcsbBinding db = new YcsbBinding();
    private final YcsbBinding second = new YcsbBinding();

    @BeforeEach
    void open() {
        Properties properties = new Properties();
        properties.setProperty("recordcount", "50");
        Measurements.setProperties(properties);
        db.setProperties(properties);
        second.setProperties(properties);
    }

    @AfterEach
    void close() {
        db.cleanup();
        second.cleanup();
    }

    @Test
    void aRunPhaseStartsLoadedAndTheStoreOutlivesItsFirstThread() {
        db.cleanup();
        Vector<HashMap<String, ByteIterator>> records = new Vector<>();
        assertThat(second.scan("usertable", "", 1000, null, records)).isEqualTo(Status.OK);
        assertThat(records).hasSize(50).allMatch(record -> record.size() == 10);
    }

    @Test
    void anUpdateKeepsTheOtherFields() {
        db.insert("t", "k", fields(Map.of("a", "1", "b", "2")));
        assertThat(second.update("t", "k", fields(Map.of("b", "3")))).isEqualTo(Status.OK);
        Map<String, ByteIterator> record = new HashMap<>();
        assertThat(db.read("t", "k", null, record)).isEqualTo(Status.OK);
        assertThat(StringByteIterator.getStringMap(record)).isEqualTo(Map.of("a", "1", "b", "3"));
        assertThat(db.delete("t", "k")).isEqualTo(Status.OK);
        assertThat(db.delete("t", "k")).isEqualTo(Status.NOT_FOUND);
        assertThat(db.read("t", "k", null, record)).isEqualTo(Status.NOT_FOUND);
        assertThat(db.update("t", "k", fields(Map.of("b", "4")))).isEqualTo(Status.NOT_FOUND);
    }

    @Test
    void aScanStartsAtItsKeyAndGivesTheChosenFields() {
        for (String key : Set.of("a", "b", "c", "d")) {
            db.insert("t", key, fields(Map.of("key", key, "other", "")));
        }
        Vector<HashMap<String, ByteIterator>> records = new Vector<>();
        db.scan("t", "b", 2, Set.of("key"), records);
        assertThat(records)
                .map(StringByteIterator::getStringMap)
                .containsExactly(Map.of("key", "b"), Map.of("key", "c"));
    }

    private static Map<String, ByteIterator> fields(Map<String, String> texts) {
        return StringByteIterator.getByteIteratorMap(texts);
    }
}
