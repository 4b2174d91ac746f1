package dev.ebbstore.cli.monitor;

import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import javax.management.JMException;

/** The one thread that reads a target, however many pages are open. It connects again after any failure. */
final class Poller implements AutoCloseable {
    private static final long LONGEST_PAUSE_NANOS = Duration.ofSeconds(4).toNanos();

    /** The pause is this many times as long as the last reading took, so a slow target is read less often. */
    private static final int BACK_OFF = 4;

    private final Target target;
    private final DashboardModel model;
    private final Duration interval;
    private final CountDownLatch tried = new CountDownLatch(1);
    private final StopSignal closing = new StopSignal();

    private Poller(Target target, DashboardModel model, Duration interval) {
        this.target = target;
        this.model = model;
        this.interval = interval;
    }

    /** Waits for the first reading, so that a wrong target is an error and not an empty page. */
    static Poller start(Target target, DashboardModel model, Duration interval, Duration timeout)
            throws InterruptedException {
        Poller poller = new Poller(target, model, interval);
        Daemons.start("ebb-poll", poller::run);
        boolean answered = poller.tried.await(timeout.toNanos(), TimeUnit.NANOSECONDS);
        DashboardModel.State state = model.state(null);
        if (state.jvm() == null) {
            poller.close();
            throw target.unreadable(answered ? state.problem() : TimeoutOption.noAnswer(timeout));
        }
        return poller;
    }

    @Override
    public void close() {
        closing.stop();
    }

    private void run() {
        boolean going = true;
        while (going) {
            try (Target.Connection connection = target.connect()) {
                long pause;
                do {
                    long start = System.nanoTime();
                    model.readingStarted();
                    model.answered(connection.beans(), JvmReading.take(connection.beans()));
                    tried.countDown();
                    pause = Math.min(LONGEST_PAUSE_NANOS, BACK_OFF * (System.nanoTime() - start));
                } while (pause(pause));
                going = false;
            } catch (IOException | JMException | RuntimeException e) {
                boolean ended = target.hasEnded();
                model.failed(Target.reason(e), ended);
                tried.countDown();
                going = !ended && pause(0);
            }
        }
    }

    /** Returns false once closed. */
    private boolean pause(long leastNanos) {
        return closing.sleep(Duration.ofNanos(Math.max(leastNanos, interval.toNanos())));
    }
}
