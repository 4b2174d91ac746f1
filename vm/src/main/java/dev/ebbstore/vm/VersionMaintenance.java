package dev.ebbstore.vm;

import java.util.function.LongConsumer;

/**
 * Keeps the current version of a store, and says when an old one has become garbage.
 *
 * <p>A version is an opaque 64-bit root. Every successful {@link #set} makes a new version, even if its root equals
 * an earlier one. A <em>process</em> is a numbered user of versions, which calls
 * {@code attach (acquire [set] release)* detach}. Different processes may call at the same time. One process may move
 * between threads, if the caller orders its calls.
 *
 * <p>No call allocates heap in steady state. P, in the costs and bounds of the implementations, is the number of
 * attached processes.
 */
public interface VersionMaintenance {
    /** The most processes that an instance can have: 65,536 for a store's views, and one for its monitor. */
    int MAX_PROCESSES = 65_537;

    /**
     * Claims a free process number, the lowest first. Lock-free.
     *
     * @return the process, or -1 if more callers hold or want a number than the limit allows
     */
    int attach();

    /** Gives back the number of a process that holds no version. What it retired is left to later writers. Lock-free. */
    void detach(int process);

    /** The lowest attached process above the given one, or -1. A scan starts at -1, and takes O(P). Wait-free. */
    int nextAttached(int process);

    /** Returns the current root, which is not handed over before this process calls {@link #release}. */
    long acquire(int process);

    /**
     * Replaces the acquired version. At most one call is allowed between an acquire and its release. The process goes
     * on holding the version that it acquired, not the new one.
     *
     * @return false exactly if another set has succeeded since the acquire; {@code root} then stays the caller's
     */
    boolean set(int process, long root);

    /**
     * Whether no other process holds the version that this one holds. If so, any acquire of that version that is under way
     * or still to come will return only after it has seen the volatile writes made before this call. Wait-free, O(P).
     *
     * <p>An algorithm that cannot tell returns false.
     */
    default boolean isSoleHolder(int process) {
        return false;
    }

    /**
     * Lets go of the acquired version, and hands over roots that have become garbage, each exactly once overall.
     *
     * <p>If {@code collect} throws, the process is released all the same, that root counts as handed over, and the
     * others are kept for a later release.
     */
    void release(int process, LongConsumer collect);

    /**
     * Lists every root not yet handed over, the current one too.
     *
     * <p>No writer may be between its acquire and the end of its release. Readers may run, and a root that one of them
     * is handing over may be listed or not. With no process active the list is exact.
     */
    void forEachUncollected(LongConsumer roots);
}
