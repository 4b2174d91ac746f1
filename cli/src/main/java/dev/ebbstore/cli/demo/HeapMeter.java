package dev.ebbstore.cli.demo;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;

/** Measures the heap that the thread which made it has allocated since, garbage included. */
final class HeapMeter {
    private final ThreadMXBean threads = ManagementFactory.getPlatformMXBean(ThreadMXBean.class);
    private final long start = threads.getCurrentThreadAllocatedBytes();

    long allocatedBytes() {
        return threads.getCurrentThreadAllocatedBytes() - start;
    }
}
