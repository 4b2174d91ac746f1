package dev.ebbstore.durability;

import dev.ebbstore.Internals;
import dev.ebbstore.Snapshot;
import dev.ebbstore.Store;
import dev.ebbstore.internal.Settings;
import dev.ebbstore.internal.log.Disk;
import dev.ebbstore.internal.log.Log;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/** Opens durable stores on any disk, with options that users do not have. */
final class Durable {
    static final Log.Options EACH_COMMIT = Log.Options.withInterval(0);

    /** Nothing is written until the test asks for it. */
    static final Log.Options ON_SYNC =
            Log.Options.withInterval(Duration.ofHours(24).toNanos());

    private Durable() {}

    static Store open(Disk disk) {
        return open(disk, EACH_COMMIT);
    }

    static Store open(Disk disk, Log.Options options) {
        return open(disk, options, settings -> {});
    }

    static Store open(Disk disk, Log.Options options, Consumer<Settings> changes) {
        Settings settings = new Settings();
        settings.jmx = false;
        settings.maxOpenViews = 64;
        changes.accept(settings);
        return Internals.open(settings, engine -> engine.recover(disk, options));
    }

    static Log.Options withSlack(Duration interval, long slackBytes) {
        return new Log.Options(interval.toNanos(), slackBytes, EACH_COMMIT.patienceNanos(), 0, 0);
    }

    static void checkpoint(Store store) {
        Internals.of(store).log().checkpoint();
    }

    static long version(Store store) {
        try (Snapshot now = store.snapshot()) {
            return now.version();
        }
    }

    static void await(String what, BooleanSupplier condition) {
        long start = System.nanoTime();
        while (!condition.getAsBoolean()) {
            if (System.nanoTime() - start > TimeUnit.MINUTES.toNanos(1)) {
                throw new AssertionError("Waited a minute for " + what);
            }
            LockSupport.parkNanos(500_000);
        }
    }
}
