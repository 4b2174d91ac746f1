package dev.ebbstore.cli.monitor;

import java.util.concurrent.TimeUnit;

/** Waits for an assertion to hold. */
final class Eventually {
    private Eventually() {}

    static void holds(Runnable assertion) throws InterruptedException {
        long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(30);
        while (true) {
            try {
                assertion.run();
                return;
            } catch (AssertionError notYet) {
                if (System.nanoTime() - deadline > 0) {
                    throw notYet;
                }
                Thread.sleep(50);
            }
        }
    }
}
