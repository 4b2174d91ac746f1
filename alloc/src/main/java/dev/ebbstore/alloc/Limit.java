package dev.ebbstore.alloc;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * The most that may be reserved at present, and why.
 *
 * @param kind what sets the limit
 * @param bytes the most that may be reserved
 * @param totalBytes the whole size of what sets it, of which others may use a part; zero if that is not known
 * @param refusal the error, if the limit showed only when memory was refused
 * @param name that of a budget, and otherwise empty
 */
public record Limit(
        Kind kind, long bytes, long totalBytes, @Nullable OutOfMemoryError refusal, String name)
        implements Serializable {
    /** What sets a limit. */
    public enum Kind {
        /** The heap's own setting. */
        MAX_BYTES,
        /** A budget that it shares with other heaps. */
        BUDGET,
        /** The JVM's limit on direct buffers, on JDK 17 to 21. */
        DIRECT_MEMORY,
        /** The memory of a control group that the process is in. */
        CONTAINER,
        /** The machine's memory, or what the operating system grants of it. */
        MACHINE
    }

    public static final Limit NONE = ofMaxBytes(Long.MAX_VALUE / 2);

    public Limit(Kind kind, long bytes, long totalBytes, @Nullable OutOfMemoryError refusal) {
        this(kind, bytes, totalBytes, refusal, "");
    }

    public static Limit ofMaxBytes(long bytes) {
        return new Limit(Kind.MAX_BYTES, bytes, bytes, null);
    }

    /** This one, if they are equal. */
    public Limit orLower(Limit other) {
        return other.bytes < bytes ? other : this;
    }

    public Limit withBytes(long otherBytes) {
        return new Limit(kind, otherBytes, totalBytes, refusal, name);
    }
}
