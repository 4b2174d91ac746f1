package dev.ebbstore.cli.monitor;

import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import javax.management.JMException;

/** The one thread that reads a target, however many pages are open. It connects again after any failure. */
final class Poller implements AutoCloseable {
    private static final long LONGEST_PAUSE_NANOS = Duration.ofSeconds(4).toNanos();

    /** A target that is slow to answer is asked less often. */
    private static final int BACK_OFF = 4;

    private final Target target;
    private final Watch watch;
    private final Duration interval;
    private final CountDownLatch tried = new CountDownLatch(1);
    private final CountDownLatch closed = new CountDownLatch(1);

    private Poller(Target target, Watch watch, Duration interval) {
        this.target = target;
        this.watch = watch;
        this.interval = interval;
    }

    /** Waits for the first reading, so that a wrong target is an error and not an empty page. */
    static Poller start(Target target, Watch watch, Duration interval, Duration timeout) throws InterruptedException {
        Poller poller = new Poller(target, watch, interval);
        Daemons.start("ebb-poll", poller::run);
        boolean answered = poller.tried.await(timeout.toNanos(), TimeUnit.NANOSECONDS);
        Watch.State state = watch.state(null);
        if (state.jvm() == null) {
            poller.close();
            throw target.unreadable(answered ? state.problem() : TimeoutOption.noAnswer(timeout));
        }
        return poller;
    }

    @Override
    public void close() {
        closed.countDown();
    }

    private void run() {
        boolean going = true;
        while (going) {
            try (Target.Connection connection = target.connect()) {
                long pause;
                do {
                    long start = System.nanoTime();
                    watch.asking();
                    watch.answered(connection.beans(), JvmReading.take(connection.beans()));
                    tried.countDown();
                    pause = Math.min(LONGEST_PAUSE_NANOS, BACK_OFF * (System.nanoTime() - start));
                } while (rest(pause));
                going = false;
            } catch (IOException | JMException | RuntimeException e) {
                boolean ended = target.hasEnded();
                watch.failed(Target.reason(e), ended);
                tried.countDown();
                going = !ended && rest(0);
            }
        }
    }

    /** Returns false once closed. */
    private boolean rest(long leastNanos) {
        try {
            return !closed.await(Math.max(leastNanos, interval.toNanos()), TimeUnit.NANOSECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return false;
        }
    }
}
