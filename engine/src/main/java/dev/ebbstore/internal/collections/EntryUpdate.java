package dev.ebbstore.internal.collections;

import dev.ebbstore.internal.access.Access;
import dev.ebbstore.internal.map.Queries;
import dev.ebbstore.internal.map.TypedMap;
import dev.ebbstore.tree.node.Cell;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * One call that reads an entry and then may change it. It first names its key, and then decides from the stored value.
 * After a conflict both steps run again, and only the last run counts. A stored value is decoded only if the call
 * needs it, so an entry that its codec refuses can still be removed.
 */
final class EntryUpdate<K, V> {
    /** The calls, named after the methods of {@link Map} that they serve. */
    enum Kind {
        PUT,
        PUT_IF_ABSENT,
        REPLACE,
        REPLACE_IF_MATCHES,
        MERGE,
        COMPUTE,
        REMOVE,
        REMOVE_IF_MATCHES,
        /** Removes an entry without decoding its value. */
        REMOVE_KEY,
        /** Removes an entry if its value cannot be decoded. */
        REMOVE_IF_UNREADABLE,
        POLL,
        /** Removes the first entry without decoding its value. */
        POLL_KEY
    }

    /** How a map compares values. */
    interface Matcher<V> {
        /** Whether a stored value counts as the expected one. Null matches nothing. */
        boolean matches(@Nullable V stored, @Nullable Object expected);
    }

    /** What becomes of the entry. */
    enum Outcome {
        KEEP,
        PUT,
        REMOVE
    }

    /** The value that the entry had, if the call has decoded it. */
    @Nullable
    V before;

    /** The value that was put, if any. */
    @Nullable
    V after;

    /** Whether the entry was put or removed. */
    boolean changed;

    /** The caller's key, or the one that a poll has found. */
    @Nullable
    K key;

    private final Matcher<V> matcher;
    private final MapRange<K, V> range;
    private final Kind kind;
    private final @Nullable V value;

    /** The expected value, or the function of a merge or a compute. */
    private final @Nullable Object argument;

    private boolean isCovered;

    EntryUpdate(
            Matcher<V> matcher,
            MapRange<K, V> range,
            Kind kind,
            @Nullable K key,
            @Nullable V value,
            @Nullable Object argument) {
        this.matcher = matcher;
        this.range = range;
        this.kind = kind;
        this.key = key;
        this.value = value;
        this.argument = argument;
    }

    /** Runs the call in a transaction. */
    EntryUpdate<K, V> apply(Access access) {
        TypedMap<K, V> typed = range.typed;
        Cell encoded = key(access);
        isCovered = encoded != null;
        Cell stored = access.scratch().value;
        Outcome outcome =
                decide(access, encoded != null && Queries.find(typed.map, access, encoded, stored) ? stored : null);
        changed = outcome != Outcome.KEEP;
        if (outcome == Outcome.PUT) {
            typed.put(access, Objects.requireNonNull(encoded), Objects.requireNonNull(after));
        } else if (outcome == Outcome.REMOVE) {
            access.edits().remove(typed.map, Objects.requireNonNull(encoded));
        }
        return this;
    }

    /** Leaves the key in the scratch cell for keys, and returns that. Null means that there can be no such entry. */
    private @Nullable Cell key(Access access) {
        return switch (kind) {
            case PUT, PUT_IF_ABSENT, REPLACE, REPLACE_IF_MATCHES -> range.encodeCovered(access, requireKey());
            case POLL, POLL_KEY -> {
                Cell first = range.first(access, null, true);
                key = range.typed.decode(access, first);
                yield first;
            }
            default -> range.encodeIfCovered(access, requireKey());
        };
    }

    /** The stored value is null if there is none. If this throws, nothing has changed. */
    private Outcome decide(Access access, @Nullable Cell stored) {
        before = null;
        after = null;
        boolean present = stored != null;
        if (kind == Kind.REMOVE_KEY || kind == Kind.POLL_KEY) {
            return removeIf(present);
        }
        if (kind == Kind.REMOVE_IF_UNREADABLE) {
            return removeIf(stored != null && !canDecode(access, stored));
        }
        before = stored == null ? null : range.typed.values.decode(access.scratch().decoder, stored);
        return switch (kind) {
            case PUT -> putIf(true);
            case PUT_IF_ABSENT -> putIf(!present);
            case REPLACE -> putIf(present);
            case REPLACE_IF_MATCHES -> putIf(matcher.matches(before, argument));
            case REMOVE_IF_MATCHES -> removeIf(matcher.matches(before, argument));
            case MERGE -> become(access, before == null ? value : applyFunction(before, value));
            case COMPUTE -> become(access, applyFunction(key, before));
            default -> removeIf(present);
        };
    }

    private Outcome putIf(boolean condition) {
        after = condition ? value : null;
        return condition ? Outcome.PUT : Outcome.KEEP;
    }

    private static Outcome removeIf(boolean condition) {
        return condition ? Outcome.REMOVE : Outcome.KEEP;
    }

    private Outcome become(Access access, @Nullable V next) {
        if (next == null) {
            return removeIf(before != null);
        }
        if (!isCovered) {
            // A key that the map cannot hold is an error only now that it is to get a value. This says why.
            range.encodeCovered(access, requireKey());
        }
        after = next;
        return Outcome.PUT;
    }

    @SuppressWarnings("unchecked") // The map's own method has checked the function's type.
    private @Nullable V applyFunction(@Nullable Object first, @Nullable V second) {
        return ((BiFunction<@Nullable Object, @Nullable V, @Nullable V>) Objects.requireNonNull(argument))
                .apply(first, second);
    }

    private boolean canDecode(Access access, Cell stored) {
        try {
            range.typed.values.decode(access.scratch().decoder, stored);
            return true;
        } catch (RuntimeException unreadable) {
            return false;
        }
    }

    private K requireKey() {
        return Objects.requireNonNull(key, "key");
    }
}
