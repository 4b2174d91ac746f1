package dev.ebbstore.cli.monitor;

import static java.util.stream.Collectors.toSet;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryUsage;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import javax.management.JMException;
import javax.management.MBeanServerConnection;
import javax.management.ObjectName;
import javax.management.openmbean.CompositeData;

/** A JVM and its stores, by name, at one moment. The components' names are those of the JSON. */
record JvmReading(Jvm jvm, List<StoreReading> stores) {
    /** {@code heapMaxBytes} is -1 if there is no limit. */
    record Jvm(
            String version,
            long uptimeMillis,
            long heapUsedBytes,
            long heapCommittedBytes,
            long heapMaxBytes,
            long gcCount,
            long gcMillis) {}

    /** Reads attributes only, so nothing in the target waits. */
    static JvmReading take(MBeanServerConnection beans) throws IOException, JMException {
        ObjectName anyStore = new ObjectName("dev.ebbstore:type=Store,name=*");
        List<StoreReading> stores = new ArrayList<>();
        for (ObjectName bean : beans.queryNames(anyStore, null)) {
            StoreReading.take(beans, bean).ifPresent(stores::add);
        }
        // A store that closes while it is read reports zeros, which must not pass for its last figures.
        Set<String> stillOpen = beans.queryNames(anyStore, null).stream()
                .map(ObjectName::toString)
                .collect(toSet());
        stores.removeIf(store -> !stillOpen.contains(store.objectName()) || store.get(Figure.RESERVED_BYTES) == 0);
        stores.sort(Comparator.comparing(StoreReading::name, NaturalOrder.NAMES));
        return new JvmReading(readJvm(beans), stores);
    }

    private static Jvm readJvm(MBeanServerConnection beans) throws IOException, JMException {
        long count = 0;
        long millis = 0;
        for (ObjectName collector : beans.queryNames(new ObjectName("java.lang:type=GarbageCollector,*"), null)) {
            // ZGC and Shenandoah report their concurrent cycles beside their pauses.
            if (!collector.getKeyProperty("name").endsWith("Cycles")) {
                count += Math.max(0, (Long) beans.getAttribute(collector, "CollectionCount"));
                millis += Math.max(0, (Long) beans.getAttribute(collector, "CollectionTime"));
            }
        }
        ObjectName runtime = new ObjectName(ManagementFactory.RUNTIME_MXBEAN_NAME);
        ObjectName memory = new ObjectName(ManagementFactory.MEMORY_MXBEAN_NAME);
        MemoryUsage heap = MemoryUsage.from((CompositeData) beans.getAttribute(memory, "HeapMemoryUsage"));
        return new Jvm(
                (String) beans.getAttribute(runtime, "SpecVersion"),
                (Long) beans.getAttribute(runtime, "Uptime"),
                heap.getUsed(),
                heap.getCommitted(),
                heap.getMax(),
                count,
                millis);
    }
}
