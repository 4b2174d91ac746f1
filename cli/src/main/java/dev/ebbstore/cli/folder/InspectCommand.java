package dev.ebbstore.cli.folder;

import dev.ebbstore.MapInfo;
import dev.ebbstore.Store;
import dev.ebbstore.cli.Formats;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** {@code ebb inspect}. */
@Command(name = "inspect", description = "List the maps of a checkpoint or folder, with their types and sizes.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
public final class InspectCommand implements Callable<Integer> {
    @Spec
    private CommandSpec spec;

    @Mixin
    private StoreArgument source;

    @Override
    public Integer call() throws IOException {
        PrintWriter out = spec.commandLine().getOut();
        List<List<String>> rows = new ArrayList<>();
        rows.add(List.of("Map", "Kind", "Keys", "Values", "Aggregate", "Entries"));
        try (Store store = source.restore()) {
            StoreArgument.maps(store).forEach(map -> rows.add(row(map)));
            printAligned(rows, out);
            out.println();
            String maps = Formats.count(rows.size() - 1, "map");
            String size = Formats.bytes(source.bytesOnDisk());
            String stored = source.isFolder()
                    ? maps + " at " + StoreArgument.version(store) + ", " + size + " in the folder"
                    : maps + ", " + size + " in the file";
            out.println(stored + ", " + Formats.bytes(store.stats().liveBytes()) + " in memory");
        }
        return 0;
    }

    private static List<String> row(MapInfo map) {
        String kind = switch (map.kind()) {
            case LONG_MAP -> "LongMap";
            case ORDERED_MAP -> "OrderedMap";
            case INVERTED_INDEX -> "InvertedIndex";
        };
        return List.of(
                Formats.printable(map.name()),
                kind,
                Formats.printable(map.keyCodec()),
                Formats.printable(map.valueCodec()),
                Formats.printable(map.aggregate().orElse("-")),
                Formats.count(map.size()));
    }

    /** The last column holds numbers, and is aligned right. */
    private static void printAligned(List<List<String>> rows, PrintWriter out) {
        int[] widths = new int[rows.get(0).size()];
        for (List<String> row : rows) {
            for (int i = 0; i < widths.length; i++) {
                widths[i] = Math.max(widths[i], row.get(i).length());
            }
        }
        for (List<String> row : rows) {
            for (int i = 0; i < widths.length; i++) {
                String padding = " ".repeat(widths[i] - row.get(i).length());
                out.print(i < widths.length - 1 ? row.get(i) + padding + "  " : padding + row.get(i));
            }
            out.println();
        }
    }
}
