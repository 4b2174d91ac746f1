package dev.ebbstore.internal.version;

/** Closes the views that users have dropped, for threads that would otherwise wait for one for ever. Thread-safe. */
public interface LeakDetector {
    /** Closes and reports what the garbage collector has found. It may take locks, so a reader must not call it. */
    void poll();

    /** Closes what was dropped, and leaves the report to the next {@link #poll}. Returns whether there was any. */
    boolean closeDropped();
}
