package dev.ebbstore.streams;

import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.Properties;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.streams.errors.StreamsException;
import org.apache.kafka.streams.processor.StateStore;

/**
 * What the application's Kafka Streams can do. This module is compiled against the newest version, so it may touch a
 * newer class or method only after asking here.
 */
final class KafkaVersion {
    /** Since 4.3, a store's format is a {@code DslStoreFormat}, and values may have headers. */
    static final boolean HAS_FORMATS = hasClass("DslStoreFormat");

    /** Since 4.3, Kafka hands a store its offsets. Before that, see {@link OffsetBridge}. */
    static final boolean COMMITS_OFFSETS = hasStoreMethod("committedOffset");

    /** Since 4.4, stores may be transactional, and queries have an isolation level. */
    static final boolean HAS_TRANSACTIONS = hasStoreMethod("approximateNumUncommittedBytes");

    /** Since a late 4.3, a restore skips what is older than a store's retention. */
    static final boolean ASKS_FOR_RETENTION = hasClass("state.internals.WithRetentionPeriod");

    private static final String NAME = readName();

    private KafkaVersion() {}

    /** Refuses a version that is too old. A newer one is tried, and {@link #refusal} explains if it does not link. */
    static void require() {
        if (isTooOld(NAME)) {
            throw new StreamsException(mismatch());
        }
    }

    static StreamsException refusal(Throwable cause) {
        return new StreamsException(mismatch() + " It failed with " + cause, cause);
    }

    private static boolean isTooOld(String name) {
        Matcher numbers = Pattern.compile("(\\d{1,4})\\.(\\d{1,4})").matcher(name);
        if (!numbers.lookingAt()) {
            return false;
        }
        int major = Integer.parseInt(numbers.group(1));
        return major < 3 || (major == 3 && Integer.parseInt(numbers.group(2)) < 9);
    }

    private static String mismatch() {
        return "Ebbstore works with Kafka Streams 3.9 and 4.0 to 4.4, and this application has version " + NAME + ".";
    }

    private static String readName() {
        Properties file = new Properties();
        try (InputStream in = StateStore.class.getResourceAsStream("/kafka/kafka-streams-version.properties")) {
            if (in != null) {
                file.load(in);
            }
        } catch (IOException ignored) {
            // The version stays unknown, as in a jar that was repackaged without this file.
        }
        return file.getProperty("version", "unknown").strip();
    }

    private static boolean hasClass(String name) {
        try {
            Class.forName("org.apache.kafka.streams." + name, false, StateStore.class.getClassLoader());
            return true;
        } catch (ClassNotFoundException e) {
            return false;
        }
    }

    private static boolean hasStoreMethod(String name) {
        return Arrays.stream(StateStore.class.getMethods())
                .anyMatch(method -> method.getName().equals(name));
    }
}
