package dev.ebbstore.internal.access;

import dev.ebbstore.internal.catalog.Catalog;
import dev.ebbstore.internal.version.Versions;
import java.util.concurrent.ForkJoinPool;
import org.jspecify.annotations.Nullable;

/**
 * What all the transactions of one store work with.
 *
 * @param catalog the store's catalog, and through it the heap
 * @param versions where transactions publish
 * @param outcomes counts those that do not
 * @param refusals explains a lack of memory
 * @param workers runs bulk operations; null stands for the common pool
 */
public record Workspace(
        Catalog catalog,
        Versions versions,
        Outcomes outcomes,
        Refusals refusals,
        @Nullable ForkJoinPool workers) {}
