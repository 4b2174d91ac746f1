package dev.ebbstore.cli.monitor;

import dev.ebbstore.cli.monitor.StoreReading.View;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import javax.management.InstanceNotFoundException;
import javax.management.JMException;
import javax.management.MBeanServerConnection;
import javax.management.ObjectName;
import javax.management.ReflectionException;
import javax.management.RuntimeMBeanException;
import org.jspecify.annotations.Nullable;

/**
 * What a store's old versions keep in memory. Measuring that pauses the store's writers.
 *
 * @param bytes what closing each snapshot alone would free, by view id
 * @param oldVersions null if it was not measured, as in a store of an earlier release
 * @param note why a figure is missing
 */
record Retained(Map<Long, Long> bytes, @Nullable OldVersions oldVersions, String note) {
    static final Retained NOTHING = new Retained(Map.of(), null, "");

    /** What all old versions keep together, and how much of that the log would keep if every snapshot closed. */
    record OldVersions(long bytes, long logHeldBytes) {}

    /** No further walk starts after this long. One that has started cannot be stopped. */
    static final Duration BUDGET = Duration.ofMillis(500);

    static final String LONG_TRANSACTION =
            "Not measured: a transaction has been open for over a second, and writers would wait for it.";

    /** A walk waits for open transactions, and all other writers would wait behind it. */
    private static final long LONG_TRANSACTION_MILLIS = 1000;

    /** Measures all old versions together, and then the snapshots one by one, oldest first. */
    static Retained measure(MBeanServerConnection beans, String objectName) throws IOException, JMException {
        StoreReading store =
                StoreReading.take(beans, new ObjectName(objectName)).orElse(null);
        return store == null ? NOTHING : measure(beans, store);
    }

    /** The same, for a caller that has just read the store. */
    static Retained measure(MBeanServerConnection beans, StoreReading store) throws IOException, JMException {
        if (store.get(Figure.LIVE_VERSIONS) == 1 && !store.isDurable()) {
            return new Retained(Map.of(), new OldVersions(0, 0), "");
        }
        if (wouldHoldUpWriters(store.views())) {
            return new Retained(Map.of(), null, LONG_TRANSACTION);
        }
        try {
            return walk(beans, new ObjectName(store.objectName()), store.views());
        } catch (InstanceNotFoundException storeClosed) {
            return NOTHING;
        } catch (RuntimeMBeanException | SecurityException e) {
            return failed(e);
        }
    }

    private static Retained walk(MBeanServerConnection beans, ObjectName bean, List<View> views)
            throws IOException, JMException {
        long start = System.nanoTime();
        OldVersions together = together(beans, bean);
        Map<Long, Long> bytes = new HashMap<>();
        for (View view : views) {
            if (!view.isSnapshot() || view.retainedBytes() != null) {
                continue;
            }
            if (!bytes.isEmpty() && System.nanoTime() - start > BUDGET.toNanos()) {
                return new Retained(bytes, together, "Only the oldest snapshots were measured, to spare the writers.");
            }
            try {
                Object freed = beans.invoke(bean, "retainedBytes", new Object[] {view.id()}, new String[] {"long"});
                bytes.put(view.id(), (Long) freed);
            } catch (RuntimeMBeanException e) {
                boolean snapshotClosed = e.getCause() instanceof IllegalArgumentException;
                if (!snapshotClosed) {
                    return new Retained(bytes, together, failed(e).note());
                }
            }
        }
        return new Retained(bytes, together, "");
    }

    private static @Nullable OldVersions together(MBeanServerConnection beans, ObjectName bean)
            throws IOException, JMException {
        try {
            long bytes = (Long) beans.invoke(bean, "measureOldVersions", null, null);
            return new OldVersions(bytes, Math.min(bytes, (Long) beans.getAttribute(bean, "LogHeldBytes")));
        } catch (ReflectionException earlierRelease) {
            return null;
        }
    }

    static boolean wouldHoldUpWriters(List<View> views) {
        return views.stream().anyMatch(view -> !view.isSnapshot() && view.ageMillis() > LONG_TRANSACTION_MILLIS);
    }

    static Retained failed(Throwable failure) {
        return new Retained(Map.of(), null, "Not measured: " + Target.reason(failure));
    }
}
