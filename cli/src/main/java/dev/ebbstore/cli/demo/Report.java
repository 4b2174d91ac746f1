package dev.ebbstore.cli.demo;

import static dev.ebbstore.cli.Formats.bytes;
import static dev.ebbstore.cli.Formats.count;

import dev.ebbstore.MemoryStats;
import java.io.PrintWriter;
import java.util.List;
import java.util.Locale;

/** The figures of a run in which every check passed. */
record Report(Load load, long earlierWords, long distinct, List<WordCounts.Entry> commonest, Release release) {
    record Load(
            String source,
            long words,
            long transactions,
            long nanos,
            long writerHeapBytes,
            CheckingReaders.Checked checked) {}

    record Release(long wordsWhenHeld, long mostVersions, MemoryStats before, MemoryStats after) {}

    void print(PrintWriter out) {
        row(out, "Text", load.source());
        row(out, "Words", count(load.words()));
        if (earlierWords > 0) {
            row(out, "With earlier runs", count(earlierWords + load.words()));
        }
        row(out, "Distinct words", count(distinct));
        printCommonest(out);
        out.println();
        printWork(out);
        out.println();
        printMemory(out);
        out.println();
        out.println("All checks passed.");
    }

    private void printCommonest(PrintWriter out) {
        String label = "Commonest";
        for (WordCounts.Entry entry : commonest) {
            String figure = count(entry.count());
            int padding = count(commonest.get(0).count()).length() - figure.length();
            row(out, label, " ".repeat(padding) + figure + "  " + entry.word());
            label = "";
        }
    }

    private void printWork(PrintWriter out) {
        CheckingReaders.Checked checked = load.checked();
        String seconds = String.format(Locale.ROOT, "%.2f s", load.nanos() / 1e9);
        row(out, "Written", count(load.transactions(), "transaction") + " in " + seconds);
        row(out, "Rates", rate(load.words()) + " words and " + rate(checked.snapshots()) + " snapshots per second");
        row(
                out,
                "Snapshots checked",
                count(checked.snapshots()) + " (" + count(checked.scans()) + " also by a full scan)");
    }

    private void printMemory(PrintWriter out) {
        MemoryStats before = release.before();
        MemoryStats after = release.after();
        String versions = change(before.liveVersions(), after.liveVersions());
        String freed = bytes(before.liveBytes() - after.liveBytes());
        String readersHeap = bytes(load.checked().heapBytes());
        row(out, "Held snapshot", "taken after " + count(release.wordsWhenHeld(), "word") + ", released at the end");
        row(out, "Live versions", versions + " (most seen: " + release.mostVersions() + ")");
        row(out, "Off-heap bytes", change(before.liveBytes(), after.liveBytes()));
        row(out, "", freed + " freed; " + bytes(after.reservedBytes()) + " reserved");
        row(out, "Heap allocated", bytes(load.writerHeapBytes()) + " by the writer, " + readersHeap + " by readers");
    }

    private static String change(long before, long after) {
        return count(before) + " before the release, " + count(after) + " after";
    }

    private String rate(long events) {
        return count(Math.round(events * 1e9 / Math.max(load.nanos(), 1)));
    }

    private static void row(PrintWriter out, String label, String value) {
        out.printf("%-19s%s%n", label, value);
    }
}
