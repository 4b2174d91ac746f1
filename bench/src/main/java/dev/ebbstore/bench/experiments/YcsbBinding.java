package dev.ebbstore.bench.experiments;

import dev.ebbstore.Codecs;
import dev.ebbstore.Cursor;
import dev.ebbstore.KeyRange;
import dev.ebbstore.OrderedMap;
import dev.ebbstore.Snapshot;
import dev.ebbstore.Store;
import dev.ebbstore.Transaction;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.Set;
import java.util.Vector;
import org.jspecify.annotations.Nullable;
import site.ycsb.ByteArrayByteIterator;
import site.ycsb.ByteIterator;
import site.ycsb.Client;
import site.ycsb.DB;
import site.ycsb.Status;
import site.ycsb.WorkloadException;
import site.ycsb.workloads.CoreWorkload;

/**
 * Lets the stock YCSB client drive Ebbstore. The client makes one instance for each thread, and they share a store.
 * A table is a map, and every write is a transaction of its own.
 *
 * <p>The store ends with its process, so a run phase could never see a load phase's records. The run phase therefore
 * loads {@code recordcount} records itself, by YCSB's own workload, before the client starts its clock.
 */
public final class YcsbBinding extends DB {
    private static final Object LOCK = new Object();
    private static @Nullable Store shared;
    private static int users;

    private final Map<String, OrderedMap<String, Map<String, byte[]>>> tables = new HashMap<>();
    private @Nullable Store store;

    /** The store is opened here and not in {@link #init}, which the client calls with its clock running. */
    @Override
    public void setProperties(Properties properties) {
        super.setProperties(properties);
        synchronized (LOCK) {
            boolean first = users == 0;
            store = acquire();
            if (first && Boolean.parseBoolean(properties.getProperty(Client.DO_TRANSACTIONS_PROPERTY, "true"))) {
                load(properties);
            }
        }
    }

    @Override
    public void cleanup() {
        synchronized (LOCK) {
            if (store != null) {
                store = null;
                release();
            }
        }
    }

    @Override
    public Status read(String table, String key, @Nullable Set<String> fields, Map<String, ByteIterator> result) {
        OrderedMap<String, Map<String, byte[]>> map = table(table);
        try (Snapshot now = store().snapshot()) {
            Map<String, byte[]> record = map.get(now, key);
            if (record == null) {
                return Status.NOT_FOUND;
            }
            select(record, fields, result);
            return Status.OK;
        }
    }

    @Override
    @SuppressWarnings({"JdkObsolete", "NonApiType"}) // The signature is YCSB's.
    public Status scan(
            String table,
            String startKey,
            int count,
            @Nullable Set<String> fields,
            Vector<HashMap<String, ByteIterator>> result) {
        OrderedMap<String, Map<String, byte[]>> map = table(table);
        try (Snapshot now = store().snapshot()) {
            Cursor<String, Map<String, byte[]>> cursor = map.cursor(now, KeyRange.of(startKey, true, null, false));
            for (int i = 0; i < count && cursor.next(); i++) {
                HashMap<String, ByteIterator> selected = new HashMap<>();
                select(cursor.value(), fields, selected);
                result.add(selected);
            }
            return Status.OK;
        }
    }

    @Override
    public Status update(String table, String key, Map<String, ByteIterator> values) {
        OrderedMap<String, Map<String, byte[]>> map = table(table);
        Map<String, byte[]> changed = bytesOf(values);
        try (Transaction tx = store().begin()) {
            Map<String, byte[]> record = map.get(tx, key);
            if (record == null) {
                return Status.NOT_FOUND;
            }
            record.putAll(changed);
            map.put(tx, key, record);
            tx.commit();
            return Status.OK;
        }
    }

    @Override
    public Status insert(String table, String key, Map<String, ByteIterator> values) {
        OrderedMap<String, Map<String, byte[]>> map = table(table);
        Map<String, byte[]> record = bytesOf(values);
        store().write(tx -> map.put(tx, key, record));
        return Status.OK;
    }

    @Override
    public Status delete(String table, String key) {
        OrderedMap<String, Map<String, byte[]>> map = table(table);
        try (Transaction tx = store().begin()) {
            boolean found = map.remove(tx, key);
            tx.commit();
            return found ? Status.OK : Status.NOT_FOUND;
        }
    }

    private static Store acquire() {
        if (shared == null) {
            shared = Store.builder().name("ycsb").open();
        }
        users++;
        return shared;
    }

    private static void release() {
        if (--users == 0) {
            Objects.requireNonNull(shared).close();
            shared = null;
        }
    }

    private void load(Properties properties) {
        CoreWorkload loader = new CoreWorkload();
        try {
            loader.init(properties);
        } catch (WorkloadException e) {
            throw new IllegalArgumentException("YCSB refused the workload's properties: " + e.getMessage(), e);
        }
        long records =
                Long.parseLong(properties.getProperty(Client.RECORD_COUNT_PROPERTY, Client.DEFAULT_RECORD_COUNT));
        for (long i = 0; i < records; i++) {
            loader.doInsert(this, null);
        }
    }

    private Store store() {
        return Objects.requireNonNull(store, "the binding has no properties yet, or was cleaned up");
    }

    private OrderedMap<String, Map<String, byte[]>> table(String name) {
        return tables.computeIfAbsent(name, absent -> store().map(absent, Codecs.STRING, new YcsbRecordCodec()));
    }

    private static Map<String, byte[]> bytesOf(Map<String, ByteIterator> values) {
        Map<String, byte[]> record = new HashMap<>();
        values.forEach((field, contents) -> record.put(field, contents.toArray()));
        return record;
    }

    private static void select(
            Map<String, byte[]> record, @Nullable Set<String> fields, Map<String, ByteIterator> into) {
        record.forEach((field, contents) -> {
            if (fields == null || fields.contains(field)) {
                into.put(field, new ByteArrayByteIterator(contents));
            }
        });
    }
}
