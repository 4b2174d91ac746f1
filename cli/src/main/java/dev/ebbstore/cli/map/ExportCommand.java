package dev.ebbstore.cli.map;

import dev.ebbstore.Snapshot;
import dev.ebbstore.Store;
import dev.ebbstore.cli.Notes;
import dev.ebbstore.cli.Progress;
import dev.ebbstore.cli.table.ExportFormat;
import dev.ebbstore.cli.table.Separator;
import java.io.IOException;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code ebb export}. */
@Command(
        name = "export",
        description =
                "Print a map of a checkpoint or folder as CSV or TSV, with the columns key and value, or one for each component of a record.")
@SuppressWarnings({"NullAway.Init", "FieldCanBeFinal"}) // picocli sets the fields.
public final class ExportCommand implements Callable<Integer> {
    @Spec
    private CommandSpec spec;

    @Mixin
    private MapArgument map;

    @Option(
            names = "--separator",
            paramLabel = "CHAR",
            converter = Separator.class,
            description = "One character, or tab (default: a comma).")
    private char separator = ',';

    @Option(
            names = "--guard-formulas",
            description = "Put an apostrophe before text that a spreadsheet would run. Import it with --guarded.")
    private boolean guard;

    private long written;

    @Override
    public Integer call() throws IOException {
        long maxCell;
        try (Store store = map.source.restore();
                Snapshot now = store.snapshot()) {
            maxCell = export(map.open(store, false), now, map.describe(store).size());
        }
        if (maxCell > 0) {
            Notes.print(spec, "a cell is very long, so import this table with --max-cell " + maxCell);
        }
        return 0;
    }

    private <K, V> long export(TextMap<K, V> entries, Snapshot now, long size) throws IOException {
        try (Progress progress = Progress.ofItems("Exporting", size, "entries")) {
            ExportFormat out = new ExportFormat(
                    spec.commandLine().getOut(),
                    separator,
                    guard,
                    entries.keys().columns(),
                    entries.values().columns());
            MapArgument.explained(() -> entries.scan(now, TextMap.Range.ALL, (key, value) -> {
                out.write(entries.keys().cells(key), entries.values().cells(value));
                progress.update(++written);
            }));
            return out.finish();
        }
    }
}
