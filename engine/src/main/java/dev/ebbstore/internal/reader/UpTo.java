package dev.ebbstore.internal.reader;

import dev.ebbstore.StoreException.Kind;
import dev.ebbstore.internal.api.Failures;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** Which of a folder's versions to load, in place of the newest. */
public sealed interface UpTo {
    /** Whether a version with this number and time is the wanted one, or older. */
    boolean includes(long version, long millis);

    /** Refuses a checkpoint outside a folder, which has no time, if another version than its own is wanted. */
    static void requireVersion(@Nullable UpTo wanted, String subject, long version) {
        if (wanted != null && !wanted.equals(new Version(version))) {
            throw Failures.of(
                    Kind.NOT_FOUND,
                    subject + " holds only version " + version + ", and no times, so it cannot give " + wanted
                            + ". Leave that choice out, or restore from a folder.",
                    null);
        }
    }

    /** Exactly this version. */
    record Version(long number) implements UpTo {
        @Override
        public boolean includes(long version, long millis) {
            return version <= number;
        }

        @Override
        public String toString() {
            return "version " + number;
        }
    }

    /** The last version that was logged at or before this time. */
    record Time(Instant time) implements UpTo {
        @Override
        public boolean includes(long version, long millis) {
            return !Instant.ofEpochMilli(millis).isAfter(time);
        }

        @Override
        public String toString() {
            return "a version from " + time;
        }
    }
}
