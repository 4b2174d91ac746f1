package dev.ebbstore.streams;

import dev.ebbstore.MemoryBudget;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.common.config.ConfigException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One open store's part in what all those of the process share: the memory budget, and the names in JMX. */
final class Member implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Member.class);
    private static final long LEAST_BYTES = 2 << 20;
    private static final Pattern SIZE = Pattern.compile("(\\d+(?:\\.\\d+)?) *(?:([kmgt])i?)?b?");
    private static final AtomicBoolean WARNED = new AtomicBoolean();
    private static final Map<String, Long> LIMITS_BY_NAME = new HashMap<>();

    static final MemoryBudget BUDGET = new MemoryBudget(EbbstoreSuppliers.MAX_BYTES_CONFIG, Long.MAX_VALUE);

    /** What the stores held and had room for at the last look. The JVM or the machine may bind before the budget. */
    private static volatile long seenLimitBytes = Long.MAX_VALUE;

    private static volatile int members;

    final String name;

    private Member(String name) {
        this.name = name;
    }

    /** Two instances of an application in one process may both have a task, so the second gets a number. */
    static Member join(String wantedName, @Nullable Object setting) {
        long limit = parse(setting);
        synchronized (LIMITS_BY_NAME) {
            String name = wantedName;
            for (int number = 2; LIMITS_BY_NAME.putIfAbsent(name, limit) != null; number++) {
                name = wantedName + " (" + number + ")";
            }
            applyLowestLimit();
            return new Member(name);
        }
    }

    static long limitBytes() {
        return Math.min(seenLimitBytes, BUDGET.maxBytes());
    }

    /** From here on, stores do not spend memory to gain speed. */
    static boolean isTight() {
        return BUDGET.reservedBytes() > limitBytes() / 2;
    }

    static boolean isShort() {
        return BUDGET.reservedBytes() > limitBytes() / 4 * 3;
    }

    /** How much more each store may take before its commit, so that all together take half of what is left. */
    static long shareOfRoom() {
        return Math.max(0, limitBytes() - BUDGET.reservedBytes()) / (2L * Math.max(1, members));
    }

    /** Takes how much more one store could reserve just now, and warns once as the stores come near their limit. */
    static void learnRoom(long roomBytes) {
        seenLimitBytes = BUDGET.reservedBytes() + roomBytes;
        if (!isTight()) {
            WARNED.set(false);
        } else if (isShort() && !WARNED.getAndSet(true)) {
            LOG.warn(
                    "The state stores hold {} MiB of the {} MiB that they may take, and stop the application when they"
                            + " are full. Add instances, or raise {} and the memory of the process.",
                    BUDGET.reservedBytes() >> 20,
                    limitBytes() >> 20,
                    EbbstoreSuppliers.MAX_BYTES_CONFIG);
        }
    }

    @Override
    public void close() {
        synchronized (LIMITS_BY_NAME) {
            LIMITS_BY_NAME.remove(name);
            applyLowestLimit();
        }
    }

    private static void applyLowestLimit() {
        long before = BUDGET.maxBytes();
        BUDGET.maxBytes(LIMITS_BY_NAME.values().stream().min(Long::compare).orElse(Long.MAX_VALUE));
        members = LIMITS_BY_NAME.size();
        if (BUDGET.maxBytes() != before) {
            seenLimitBytes = Long.MAX_VALUE;
        }
    }

    private static long parse(@Nullable Object setting) {
        if (setting == null) {
            return Long.MAX_VALUE;
        }
        Matcher size = SIZE.matcher(setting.toString().strip().toLowerCase(Locale.ROOT));
        if (size.matches()) {
            int power = size.group(2) == null ? 0 : "kmgt".indexOf(size.group(2)) + 1;
            BigInteger bytes = new BigDecimal(size.group(1))
                    .multiply(BigDecimal.valueOf(1L << (10 * power)))
                    .toBigInteger();
            if (bytes.bitLength() < Long.SIZE && bytes.longValue() >= LEAST_BYTES) {
                return bytes.longValue();
            }
        }
        throw new ConfigException(
                EbbstoreSuppliers.MAX_BYTES_CONFIG,
                setting,
                "Give a number of bytes or a size such as 512m or 4g, of at least 2m.");
    }
}
