package dev.ebbstore.cli.map;

import dev.ebbstore.MapInfo;
import dev.ebbstore.Snapshot;
import dev.ebbstore.Store;
import dev.ebbstore.cli.CommandException;
import dev.ebbstore.cli.Flags;
import dev.ebbstore.cli.Formats;
import dev.ebbstore.cli.form.Forms;
import dev.ebbstore.cli.form.JsonText;
import java.io.PrintWriter;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** {@code ebb scan}. */
@Command(
        name = "scan",
        description = {
            "Print a range of a map in a checkpoint or folder, one entry per line.",
            "A tab separates key and value, and control characters appear as \\xNN. For exact text, use export."
        })
@SuppressWarnings({"NullAway.Init", "FieldCanBeFinal"}) // picocli sets the fields.
public final class ScanCommand implements Callable<Integer> {
    @Spec
    private CommandSpec spec;

    @Mixin
    private MapArgument map;

    @Option(names = "--from", paramLabel = "KEY", description = "The least key to print.")
    private @Nullable String from;

    @Option(names = "--to", paramLabel = "KEY", description = "The greatest key to print.")
    private @Nullable String to;

    @Option(
            names = "--prefix",
            paramLabel = "TEXT",
            description = "Print the keys that start so, or have these leading components, and no range.")
    private @Nullable String prefix;

    @Option(names = "--reverse", description = "Start at the greatest key.")
    private boolean reverse;

    @Option(names = "--limit", paramLabel = "N", description = "Print at most so many entries.")
    private long limit = Long.MAX_VALUE;

    @Option(names = "--json", description = "Print each entry as a JSON object. Implies --records.")
    private boolean json;

    @Override
    public Integer call() {
        Flags.requireAtLeast(spec, "--limit", limit, 0);
        if (prefix != null && (from != null || to != null)) {
            throw new ParameterException(spec.commandLine(), "--prefix cannot be combined with --from or --to");
        }
        TextMap.Range range = new TextMap.Range(from, to, prefix, reverse, limit);
        try (Store store = map.source.restore();
                Snapshot now = store.snapshot()) {
            TextMap<?, ?> entries = map.open(store, json);
            long printed = MapArgument.explained(() -> print(entries, now, range));
            MapInfo info = map.describe(store);
            if (printed == 0 && map.hidesRecordKeys(info, json) && findsAsText(store, info, now, range)) {
                throw new CommandException(
                        "the range was read as hex, and has no keys; read as text it has some, so give --records");
            }
        }
        return 0;
    }

    private <K, V> long print(TextMap<K, V> entries, Snapshot now, TextMap.Range range) {
        PrintWriter out = spec.commandLine().getOut();
        return entries.scan(
                now,
                range,
                (key, value) -> out.println(
                        json
                                ? "{\"key\":" + JsonText.write(key) + ",\"value\":" + JsonText.write(value) + "}"
                                : Formats.printable(entries.keys().print(key)) + "\t"
                                        + Formats.printable(entries.values().show(value))));
    }

    /** A text such as {@code c1} is valid hex too, and an empty answer would pass for the truth. */
    private static boolean findsAsText(Store store, MapInfo map, Snapshot now, TextMap.Range range) {
        TextMap.Range first =
                new TextMap.Range(range.from(), range.to(), range.prefix(), false, Math.min(1, range.limit()));
        try {
            return TextMap.open(store, map, Forms.RECORDS).scan(now, first, (key, value) -> {}) > 0;
        } catch (IllegalArgumentException onlyHex) {
            return false;
        }
    }
}
