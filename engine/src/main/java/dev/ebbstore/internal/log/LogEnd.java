package dev.ebbstore.internal.log;

/**
 * Where the whole records of a log file end, and so where to go on reading or writing.
 *
 * @param header says which file it is
 * @param lastRecord where the last whole record begins, or the end if there is none
 * @param end where the next one will
 * @param nextNumber the number of the next one
 * @param lastKind the kind of the last whole record's last frame; a file without any counts as closed
 * @param millis the time of the last commit, or else of the header
 * @param tornBytes how much of a record lies behind the end
 */
record LogEnd(LogHeader header, long lastRecord, long end, int nextNumber, int lastKind, long millis, long tornBytes) {
    static LogEnd ofEmpty(LogHeader header) {
        return new LogEnd(header, header.bytes(), header.bytes(), 1, Frames.CLOSED, header.millis(), 0);
    }

    long generation() {
        return header.generation();
    }

    /** With one more record. */
    LogEnd after(long recordEnd, int kind, long recordMillis) {
        return new LogEnd(header, end, recordEnd, nextNumber + 1, kind, recordMillis, 0);
    }

    LogEnd withTornBytes(long bytes) {
        return new LogEnd(header, lastRecord, end, nextNumber, lastKind, millis, bytes);
    }
}
