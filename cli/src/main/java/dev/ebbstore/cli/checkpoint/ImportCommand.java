package dev.ebbstore.cli.checkpoint;

import dev.ebbstore.Aggregate;
import dev.ebbstore.Codecs;
import dev.ebbstore.MapInfo;
import dev.ebbstore.Store;
import dev.ebbstore.Transaction;
import dev.ebbstore.cli.CommandException;
import dev.ebbstore.cli.Formats;
import dev.ebbstore.cli.Progress;
import dev.ebbstore.cli.text.EncodingOption;
import dev.ebbstore.cli.text.TextInput;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code ebb import}. */
@Command(
        name = "import",
        description = {
            "Put two columns of a CSV or TSV file into a map of a checkpoint.",
            "Makes the checkpoint and the map if need be. After a bad row, the checkpoint is as it was."
        })
@SuppressWarnings({"NullAway.Init", "FieldCanBeFinal"}) // picocli sets the fields.
public final class ImportCommand implements Callable<Integer> {
    private static final int SHOWN_DUPLICATES = 10;

    enum Duplicates {
        REFUSE,
        FIRST,
        LAST
    }

    @Spec
    private CommandSpec spec;

    @Mixin
    private MapArgument map;

    @Parameters(index = "2", paramLabel = "FILE", description = "The table, plain or gzip; - is standard input.")
    private Path table;

    @Option(names = "--key", paramLabel = "COLUMN", description = "The keys' column (default: ${DEFAULT-VALUE}).")
    private String keyColumn = ExportCommand.HEADER.get(0);

    @Option(names = "--value", paramLabel = "COLUMN", description = "The values' column (default: ${DEFAULT-VALUE}).")
    private String valueColumn = ExportCommand.HEADER.get(1);

    @Option(
            names = "--key-codec",
            paramLabel = "NAME",
            description = "For a new map: string (default), long, int, double, uuid, instant or pair(A,B)."
                    + " Cells for bytes, or any other codec, are hex.")
    private @Nullable String keyCodec;

    @Option(names = "--value-codec", paramLabel = "NAME", description = "Likewise for the values.")
    private @Nullable String valueCodec;

    @Option(
            names = "--aggregate",
            paramLabel = "NAME",
            description = "For a new map of long values: sum, min, max or the name of your own.")
    private @Nullable String aggregate;

    @Option(
            names = "--duplicates",
            paramLabel = "RULE",
            description = "For a key on several rows: refuse (default), or keep the first or the last.")
    private Duplicates duplicates = Duplicates.REFUSE;

    @Option(
            names = "--total-row",
            paramLabel = "RULE",
            description = "For a last row labelled Total, Sum or the like: refuse (default), skip or keep.")
    private TotalRow totalRow = TotalRow.REFUSE;

    @Option(names = "--replace", description = "Empty the map first. Otherwise only the file's keys change.")
    private boolean replace;

    @Option(names = "--guarded", description = "Take off the apostrophes of export --guard-formulas.")
    private boolean guarded;

    @Option(
            names = "--separator",
            paramLabel = "CHAR",
            converter = Separator.class,
            description = "One character, or tab (default: detect a comma, tab, semicolon or bar).")
    private @Nullable Character separator;

    @Mixin
    private EncodingOption encoding;

    private long keys;
    private long repeats;

    @Override
    public Integer call() throws IOException {
        long size = TextInput.totalSize(List.of(table));
        String tableName = table.toString().equals("-") ? "standard input" : table.toString();
        try (TextInput text = encoding.open(table);
                Store store = map.file.restoreOrCreate()) {
            Rows rows = new Rows(tableName, text, separator, keyColumn, valueColumn, totalRow);
            TextMap target = MapArgument.explained(() -> target(store));
            List<String> reports = new ArrayList<>();
            try (Transaction tx = store.begin();
                    SeenKeys<?> seen = new SeenKeys<>(target.keys());
                    Progress progress = Progress.ofBytes("Importing", size)) {
                if (replace) {
                    target.clear(tx);
                }
                while (rows.next()) {
                    importRow(rows, target, tx, seen, reports);
                    progress.update(text.bytesRead());
                }
                tx.commit();
            }
            reportDuplicates(reports);
            map.file.save(store);
        }
        spec.commandLine()
                .getOut()
                .println("Imported " + Formats.count(keys, "key") + " into "
                        + Formats.printable(TextForm.quote(map.name)) + ".");
        return 0;
    }

    private TextMap target(Store store) {
        MapInfo known = map.find(store).orElse(null);
        if (known != null) {
            requireSame("--key-codec", keyCodec, known.keyCodec());
            requireSame("--value-codec", valueCodec, known.valueCodec());
            requireSame("--aggregate", aggregate, known.aggregate().orElse("none"));
            return map.open(store);
        }
        String text = Codecs.STRING.name();
        String values = Objects.requireNonNullElse(valueCodec, aggregate == null ? text : Codecs.LONG.name());
        if (aggregate != null && !TextMap.isLong(values)) {
            throw new ParameterException(spec.commandLine(), "--aggregate needs --value-codec long");
        }
        noteIfUnknown(keyCodec);
        noteIfUnknown(valueCodec);
        Aggregate function = aggregate == null ? null : TextMap.aggregate(aggregate);
        return TextMap.create(store, map.name, Objects.requireNonNullElse(keyCodec, text), values, function, map.hex);
    }

    /** A mistyped name would otherwise pass unseen, since many numbers are valid hex. */
    private void noteIfUnknown(@Nullable String codec) {
        if (codec != null && !TextForm.isBuiltIn(codec)) {
            String note = TextForm.quote(codec) + " is no built-in codec, so its cells are read as hex";
            spec.commandLine().getErr().println("ebb: " + Formats.printable(note));
        }
    }

    private void requireSame(String option, @Nullable String given, String actual) {
        if (given != null && !given.equals(actual)) {
            throw new CommandException(option + " is " + given + ", and map " + TextForm.quote(map.name)
                    + " was made with " + actual + "; leave the option out, or import into another map");
        }
    }

    private void importRow(Rows rows, TextMap target, Transaction tx, SeenKeys<?> seen, List<String> reports) {
        String key = guarded ? FormulaGuard.remove(rows.key()) : rows.key();
        String value = guarded ? FormulaGuard.remove(rows.value()) : rows.value();
        try {
            long first = seen.firstLine(key, rows.line());
            if (first == rows.line()) {
                keys++;
            } else if (++repeats <= SHOWN_DUPLICATES) {
                reports.add(rows.describe("the key " + TextForm.quote(key) + " is on line " + first + " too"));
            }
            if (first == rows.line() || duplicates == Duplicates.LAST) {
                target.put(tx, key, value);
            }
        } catch (IllegalArgumentException e) {
            throw new CommandException(rows.describe(String.valueOf(e.getMessage())), e);
        }
    }

    private void reportDuplicates(List<String> reports) {
        if (repeats == 0) {
            return;
        }
        PrintWriter err = spec.commandLine().getErr();
        reports.forEach(report -> err.println("ebb: " + Formats.printable(report)));
        String total = Formats.count(repeats, "row") + " with a duplicate key";
        if (duplicates == Duplicates.REFUSE) {
            throw new CommandException(total + ", so nothing was imported; choose with --duplicates first or last");
        }
        err.println("ebb: " + total + "; kept the " + duplicates.name().toLowerCase(Locale.ROOT) + " of each key");
    }
}
