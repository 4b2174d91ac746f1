package dev.ebbstore;

import java.lang.management.ManagementFactory;
import java.util.Set;
import javax.management.JMX;
import javax.management.MBeanServer;
import javax.management.ObjectName;

/** Reaches a store's bean as a client would: by looking for its name in the server. */
final class Jmx {
    static final MBeanServer SERVER = ManagementFactory.getPlatformMBeanServer();

    private Jmx() {}

    /** Null if no bean has this name. */
    static ObjectName find(String storeName) {
        Set<String> spellings = Set.of(storeName, ObjectName.quote(storeName));
        return SERVER.queryNames(null, null).stream()
                .filter(name -> name.getDomain().equals("dev.ebbstore"))
                .filter(name -> spellings.contains(name.getKeyProperty("name")))
                .findAny()
                .orElse(null);
    }

    static StoreMXBean of(Store store) {
        return JMX.newMXBeanProxy(SERVER, find(store.name()), StoreMXBean.class);
    }
}
