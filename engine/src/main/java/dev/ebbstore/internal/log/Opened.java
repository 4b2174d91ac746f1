package dev.ebbstore.internal.log;

import dev.ebbstore.internal.format.MapIds;

/**
 * A folder that is ready for more commits.
 *
 * @param lock keeps others out
 * @param generations all that the folder has
 * @param file the newest log, which ends with the store's current version
 * @param ids what the folder calls the store's maps
 * @param generation that of the checkpoint
 * @param checkpoint the newest sound one
 * @param logBytes the size of all records since that checkpoint
 * @param logWork what it takes to read those
 * @param mostLiveBytes the most memory that was in use at any of the versions that were read
 */
record Opened(
        Disk.Lock lock,
        Generations generations,
        LogFile file,
        MapIds ids,
        long generation,
        Checkpoint checkpoint,
        long logBytes,
        long logWork,
        long mostLiveBytes) {}
