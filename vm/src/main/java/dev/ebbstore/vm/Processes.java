package dev.ebbstore.vm;

/**
 * The processes: which are attached, and the word that each announces to the others.
 *
 * <pre>
 * members[g]  bit b is set while process 64 g + b is attached
 * extent      | stamp: 53 bits | groups that a scan must cover: 11 bits |
 * </pre>
 */
final class Processes {
    /*
     * Invariant: from the end of attach to the start of detach, a process's bit is set and its group is within the
     * extent. Outside that time it announces IDLE. So a scan that skips a process has in effect read IDLE from it at
     * some moment during the scan, and an algorithm cannot tell the scan from one over all possible processes.
     *
     * The extent is lowered by reading it, finding the top groups empty, and a CAS. An attach sets its bit and then
     * changes the stamp, even when the extent already covers it. Without that, it could slip in between the look at
     * the group and the CAS, and be left outside.
     */

    static final int NONE = -1;
    static final long IDLE = 0;

    private static final int GROUP_SIZE = Long.SIZE;
    private static final int GROUP_SHIFT = Integer.numberOfTrailingZeros(GROUP_SIZE);
    private static final long STAMP_UNIT = 1L << 11;

    final Words announcements;
    private final Words members;
    private final Words extent;

    Processes(int maxProcesses, Words.Memory memory) {
        if (maxProcesses < 1 || maxProcesses > VersionMaintenance.MAX_PROCESSES) {
            throw new IllegalArgumentException(
                    "maxProcesses is " + maxProcesses + ", but must be from 1 to " + VersionMaintenance.MAX_PROCESSES);
        }
        announcements = memory.padded("announcements", maxProcesses);
        members = memory.dense("members", (maxProcesses + GROUP_SIZE - 1) >>> GROUP_SHIFT);
        extent = memory.padded("extent", 1);
        extent.set(0, 1); // The first group is always covered, so its processes never touch the extent.
    }

    /** Lock-free. Returns the lowest process number found free, or {@link #NONE}. */
    int attach() {
        int group = 0;
        while (group < members.length()) {
            long taken = members.get(group);
            if (taken == -1L) {
                group++;
                continue;
            }
            int process = lowest(group, ~taken);
            if (process >= announcements.length()) {
                break;
            }
            announcements.prepare(process);
            if (members.compareAndSet(group, taken, taken | bit(process))) {
                if (group > 0) {
                    cover(group);
                }
                return process;
            }
        }
        return NONE;
    }

    /** Lock-free; wait-free in the first group. */
    void detach(int process) {
        requireIdle(process);
        int group = process >>> GROUP_SHIFT;
        if ((members.get(group) & bit(process)) == 0) {
            throw new IllegalStateException("Process " + process + " is not attached");
        }
        if (members.getAndAdd(group, -bit(process)) == bit(process) && group > 0) {
            uncoverEmptyGroups();
        }
    }

    /** Wait-free. Starts a scan: returns the lowest attached process, or {@link #NONE}. */
    int first() {
        return after(-1);
    }

    /** Wait-free. Returns the next attached process, or {@link #NONE}. */
    int after(int process) {
        int from = process + 1;
        int groups = groups(extent.get(0));
        long wanted = -bit(from);
        for (int group = from >>> GROUP_SHIFT; group < groups; group++) {
            long found = members.get(group) & wanted;
            if (found != 0) {
                return lowest(group, found);
            }
            wanted = -1L;
        }
        return NONE;
    }

    /** Wait-free. The number of attached processes, exact while none is attached or detached. */
    int count() {
        int count = 0;
        for (int group = groups(extent.get(0)) - 1; group >= 0; group--) {
            count += Long.bitCount(members.get(group));
        }
        return count;
    }

    void requireIdle(int process) {
        if (announcements.get(process) != IDLE) {
            throw new IllegalStateException("Process " + process + " still holds a version: release it first");
        }
    }

    static IllegalStateException holdsNothing(int process) {
        return new IllegalStateException("Process " + process + " holds no version: acquire one first");
    }

    private void cover(int group) {
        long seen;
        do {
            seen = extent.get(0);
        } while (!extent.compareAndSet(0, seen, restamped(seen, Math.max(groups(seen), group + 1))));
    }

    private void uncoverEmptyGroups() {
        long seen;
        int groups;
        do {
            seen = extent.get(0);
            groups = groups(seen);
            while (groups > 1 && members.get(groups - 1) == 0) {
                groups--;
            }
        } while (groups < groups(seen) && !extent.compareAndSet(0, seen, restamped(seen, groups)));
    }

    private static int groups(long extent) {
        return (int) (extent & (STAMP_UNIT - 1));
    }

    private static long restamped(long extent, int groups) {
        return (extent & -STAMP_UNIT) + STAMP_UNIT + groups;
    }

    private static long bit(int process) {
        return 1L << (process & (GROUP_SIZE - 1));
    }

    private static int lowest(int group, long bits) {
        return (group << GROUP_SHIFT) + Long.numberOfTrailingZeros(bits);
    }
}
