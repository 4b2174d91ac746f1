package dev.ebbstore.cli.monitor;

import static dev.ebbstore.cli.Formats.bytes;
import static dev.ebbstore.cli.Formats.count;
import static dev.ebbstore.cli.Formats.printable;

import java.io.PrintWriter;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** A reading as text. Users' names stand in the last column, where their width upsets nothing. */
final class StatsTables {
    private final PrintWriter out;

    StatsTables(PrintWriter out) {
        this.out = out;
    }

    void print(JvmReading reading) {
        JvmReading.Jvm jvm = reading.jvm();
        out.println("JVM   Java " + printable(jvm.version()) + ", up " + duration(jvm.uptimeMillis()));
        out.println("Heap  " + bytes(jvm.heapUsedBytes()) + " used, " + bytes(jvm.heapCommittedBytes()) + " committed");
        out.println("GC    " + count(jvm.gcCount(), "pause") + ", " + duration(jvm.gcMillis()) + " in all");
        if (reading.stores().isEmpty()) {
            out.println();
            out.println("No store is open in this JVM. One opened with jmx(false) cannot be seen.");
            return;
        }
        Overview overview = Overview.of(reading.stores());
        print(overview);
        for (int i = 0; i < reading.stores().size(); i++) {
            print(reading.stores().get(i), overview.stores().get(i).health());
        }
    }

    private void print(Overview overview) {
        out.println("Total " + count(overview.stores().size(), "store") + ", " + bytes(overview.reservedBytes())
                + " reserved, " + bytes(overview.liveBytes()) + " live");
        table(
                List.of("Reserved", "Limit", "Used", "Stores", "Shared limit"),
                overview.limits().stream()
                        .map(limit -> List.of(
                                bytes(limit.reservedBytes()),
                                bytes(limit.limitBytes()),
                                percent(limit.reservedBytes(), limit.limitBytes()),
                                count(limit.stores()),
                                limit.describe())));
        table(
                List.of("State", "Reserved", "Live", "Entries", "Open views", "Name"),
                overview.stores().stream()
                        .sorted(Comparator.comparing(
                                        (Overview.Row row) -> row.health().state())
                                .thenComparingLong(row -> -row.reservedBytes()))
                        .map(row -> List.of(
                                words(row.health().state().name()),
                                bytes(row.reservedBytes()),
                                bytes(row.liveBytes()),
                                count(row.entries()),
                                count(row.openViews()),
                                row.name())));
    }

    private void print(StoreReading store, Health health) {
        out.println();
        out.println("Store " + printable(store.name()));
        if (health.state().refusesWrites()) {
            out.println("  REFUSING WRITES: "
                    + switch (health.state()) {
                        case FAILED -> "the store has failed.";
                        case OUT_OF_VIEWS -> "no further view can be opened.";
                        default -> "the latest change found no memory.";
                    });
        }
        if (!health.cause().isEmpty()) {
            out.println("  " + printable(health.cause()));
        }
        out.println("  Limited by " + printable(SharedLimit.describe(store.limitedBy())));
        Arrays.stream(Figure.values())
                .filter(figure -> figure != Figure.OLDEST_VIEW_AGE_MILLIS && !figure.isOptional())
                .forEach(figure -> print(figure, store.get(figure)));
        Stream.of(Figure.UNFREED_VERSIONS, Figure.MAX_OPEN_VIEWS, Figure.VIEW_REFUSALS)
                .filter(figure -> store.getOrZero(figure) > 0)
                .forEach(figure -> print(figure, store.get(figure)));
        Retained.OldVersions old = store.oldVersions();
        if (old != null) {
            line("In old versions", count(old.bytes()), bytes(old.bytes()));
            if (store.isDurable()) {
                line("Held by the log", count(old.logHeldBytes()), bytes(old.logHeldBytes()));
            }
        }
        if (store.isDurable()) {
            printDisk(store);
        }
        table(
                List.of("Entries", "Map"),
                store.entriesByMap().entrySet().stream().map(map -> List.of(count(map.getValue()), map.getKey())));
        table(
                List.of("Slot size", "Slabs", "Used slots", "Free slots", "Occupied", ""),
                store.sizeClasses().stream()
                        .map(size -> List.of(
                                count(size.slotBytes()),
                                count(size.slabs()),
                                count(size.usedSlots()),
                                count(size.freeSlots()),
                                percent(size.usedSlots(), size.usedSlots() + size.freeSlots()),
                                "")));
        table(
                List.of("Open view", "Age", "Version", "Commits behind", "Retains", "Thread"),
                store.views().stream()
                        .map(view -> List.of(
                                view.kind(),
                                duration(view.ageMillis()),
                                count(view.version()),
                                count(view.commitsBehind()),
                                view.retainedBytes() == null ? "-" : bytes(view.retainedBytes()),
                                view.thread())));
    }

    private void printDisk(StoreReading store) {
        out.println();
        print(Figure.UNSYNCED_COMMITS, store.get(Figure.UNSYNCED_COMMITS));
        print(Figure.LOG_BYTES, store.get(Figure.LOG_BYTES));
        long forces = store.get(Figure.FORCES);
        print(Figure.FORCES, forces);
        if (forces > 0) {
            line("Mean force", millis((double) store.get(Figure.FORCE_MICROS) / forces), "");
            line("Longest force", millis((double) store.get(Figure.LONGEST_FORCE_MICROS)), "");
        }
        line("Checkpoint age", duration(store.get(Figure.CHECKPOINT_AGE_MILLIS)), "");
    }

    private static String millis(double micros) {
        return String.format(Locale.ROOT, "%,.3f ms", micros / 1000);
    }

    private static String percent(long part, long whole) {
        return 100 * part / Math.max(1, whole) + "%";
    }

    /** {@code OUT_OF_VIEWS} becomes "Out of views". */
    private static String words(String constant) {
        return constant.charAt(0)
                + constant.substring(1).toLowerCase(Locale.ROOT).replace('_', ' ');
    }

    private void print(Figure figure, long value) {
        line(words(figure.name()), count(value), figure.key.endsWith("Bytes") ? bytes(value) : "");
    }

    private void line(String label, String value, String rounded) {
        out.println(String.format(Locale.ROOT, "  %-16s %19s %11s", label, value, rounded)
                .stripTrailing());
    }

    private void table(List<String> header, Stream<List<String>> body) {
        List<List<String>> rows = Stream.concat(Stream.of(header), body).toList();
        if (rows.size() == 1) {
            return;
        }
        int last = header.size() - 1;
        int[] widths = new int[last];
        for (List<String> row : rows) {
            Arrays.setAll(
                    widths, column -> Math.max(widths[column], row.get(column).length()));
        }
        out.println();
        for (List<String> row : rows) {
            StringBuilder line = new StringBuilder();
            for (int column = 0; column < last; column++) {
                line.append(" ".repeat(2 + widths[column] - row.get(column).length()))
                        .append(row.get(column));
            }
            out.println(printable(line + "  " + row.get(last)).stripTrailing());
        }
    }

    private static String duration(long millis) {
        long seconds = millis / 1000;
        if (seconds < 60) {
            return seconds == 0 ? millis + " ms" : seconds + " s";
        }
        return seconds < 3600
                ? seconds / 60 + " min " + seconds % 60 + " s"
                : seconds / 3600 + " h " + seconds / 60 % 60 + " min";
    }
}
