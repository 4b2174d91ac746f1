package dev.ebbstore.alloc.system;

import dev.ebbstore.alloc.RuntimeModules;
import java.lang.management.ManagementFactory;
import java.util.concurrent.atomic.AtomicLong;
import javax.management.JMException;
import javax.management.JMRuntimeException;
import javax.management.ObjectName;

/**
 * Makes the C library pass freed blocks on to the system. glibc always unmaps a block of 32 MiB, but may keep smaller
 * ones for later. HotSpot's diagnostic command {@code System.trim_native_heap} has it give those up. Thread-safe.
 */
public final class Malloc {
    private static final boolean KEEPS_BLOCKS = "Linux".equals(System.getProperty("os.name"));

    /** The command came with JDK 17.0.2. */
    private static final boolean CAN_TRIM = KEEPS_BLOCKS
            && RuntimeModules.has("jdk.management")
            && !System.getProperty("java.vm.name", "").contains("J9")
            && Runtime.version().compareToIgnoreOptional(Runtime.Version.parse("17.0.2")) >= 0;

    /** Whether blocks of any size can be given back to the system. */
    public static final boolean RETURNS_SMALL_BLOCKS = !KEEPS_BLOCKS || CAN_TRIM;

    /** Less is not worth a walk of the whole C heap. */
    private static final long TOLERATED_BYTES = 16 << 20;

    private static final AtomicLong MAYBE_KEPT = new AtomicLong();

    private Malloc() {}

    static void freed(int bytes) {
        if (bytes < NativeBlock.MAX_BYTES) {
            MAYBE_KEPT.addAndGet(bytes);
        }
    }

    /** It may take milliseconds, so call it without the heap's lock. */
    public static void returnFreedBlocks() {
        if (CAN_TRIM && MAYBE_KEPT.get() > TOLERATED_BYTES) {
            MAYBE_KEPT.set(0);
            Beans.trim();
        }
    }

    /** Loaded only if the runtime has the module. */
    private static final class Beans {
        static void trim() {
            try {
                ObjectName commands = new ObjectName("com.sun.management:type=DiagnosticCommand");
                ManagementFactory.getPlatformMBeanServer().invoke(commands, "systemTrimNativeHeap", null, null);
            } catch (JMException | JMRuntimeException | SecurityException ignored) {
                // This JVM has no such command. The blocks stay with malloc, which uses them again.
            }
        }
    }
}
