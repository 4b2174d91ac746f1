package dev.ebbstore.soak;

import static dev.ebbstore.soak.Books.expect;

import dev.ebbstore.Replication;
import dev.ebbstore.Snapshot;
import dev.ebbstore.Store;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.SplittableRandom;
import javax.management.JMException;
import javax.management.MBeanAttributeInfo;
import javax.management.MBeanServer;
import javax.management.ObjectName;
import net.openhft.chronicle.bytes.Bytes;

/** The steps that copy, tidy and watch a store. */
final class UpkeepSteps {
    private final Books books;
    private final Store store;
    private final Path checkpoint;

    UpkeepSteps(Books books, Path checkpoint) {
        this.books = books;
        this.store = books.store;
        this.checkpoint = checkpoint;
    }

    void checkpoint(SplittableRandom random) {
        long earliest = windowStart(books);
        store.checkpoint(checkpoint);
        long latest = windowStart(books);
        try (Store restored = Store.builder().restore(checkpoint)) {
            Books copy = new Books(restored);
            long found = windowStart(copy);
            expect(true, earliest <= found && found <= latest, "a checkpoint is of a version during the call");
            auditNow(copy);
            restored.verify();
        }
    }

    void replicate(SplittableRandom random) {
        Bytes<byte[]> wire = Bytes.allocateElasticOnHeap();
        try (Store follower = Store.builder().open();
                Snapshot from = store.snapshot()) {
            Replication.writeSnapshot(from, wire);
            long version = Replication.apply(wire, follower, Replication.NO_VERSION);
            try (Snapshot to = store.snapshot()) {
                Replication.writeDiff(from, to, wire.clear());
                expect(to.version(), Replication.apply(wire, follower, version), "the follower's version");
                expect(books.audit(to), auditNow(new Books(follower)), "the follower's entries");
            }
            follower.verify();
        } finally {
            wire.releaseLast();
        }
    }

    void monitor(SplittableRandom random) throws JMException {
        MBeanServer server = ManagementFactory.getPlatformMBeanServer();
        ObjectName pattern = new ObjectName("dev.ebbstore:*,name=" + store.name());
        ObjectName bean = server.queryNames(pattern, null).iterator().next();
        for (MBeanAttributeInfo attribute : server.getMBeanInfo(bean).getAttributes()) {
            Object value = server.getAttribute(bean, attribute.getName());
            if (value instanceof Long count && attribute.getName().matches("(Live|Reserved).*")) {
                expect(true, count > 0, attribute.getName() + " is positive");
            }
        }
        expect((long) Books.WINDOW, store.stats().entriesByMap().get("window"), "the window's size, as monitored");
        if (random.nextInt(20) == 0) {
            server.invoke(bean, "bytesByMap", null, null);
        }
    }

    private static long auditNow(Books audited) {
        try (Snapshot now = audited.store.snapshot()) {
            return audited.audit(now);
        }
    }

    private static long windowStart(Books of) {
        try (Snapshot now = of.store.snapshot()) {
            return of.window.firstKey(now).orElseThrow();
        }
    }
}
