package dev.ebbstore.bench.harness;

import java.util.function.IntFunction;

/**
 * Something to time.
 *
 * @param threads how many threads run it at once
 * @param operationsPerCall how many operations one {@link Operation#run} does: enough to hide the call itself
 * @param opener makes the operation of a thread from its index, on that thread, outside the timing
 */
public record Work(int threads, int operationsPerCall, IntFunction<Operation> opener) {}
