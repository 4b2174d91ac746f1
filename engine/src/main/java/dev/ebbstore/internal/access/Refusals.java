package dev.ebbstore.internal.access;

import dev.ebbstore.StoreFullException;
import dev.ebbstore.alloc.OutOfSpaceException;

/** Turns a lack of memory into the exception that users see. Thread-safe. */
public interface Refusals {
    StoreFullException explain(OutOfSpaceException cause, boolean removing);
}
