package dev.ebbstore.cli.map;

import dev.ebbstore.MapInfo;
import dev.ebbstore.Store;
import dev.ebbstore.StoreException;
import dev.ebbstore.Transaction;
import dev.ebbstore.cli.CommandException;
import dev.ebbstore.cli.Formats;
import dev.ebbstore.cli.Notes;
import dev.ebbstore.cli.Progress;
import dev.ebbstore.cli.form.Forms;
import dev.ebbstore.cli.form.TextForm;
import dev.ebbstore.cli.table.ExportFormat;
import dev.ebbstore.cli.table.TableEntries;
import dev.ebbstore.cli.table.TableFile;
import dev.ebbstore.cli.table.TableOptions;
import dev.ebbstore.cli.text.EncodingOption;
import dev.ebbstore.cli.text.TextInput;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code ebb import}. */
@Command(
        name = "import",
        description = {
            "Put two columns of a CSV or TSV file, or one for each component of a record, into a map of a checkpoint or folder.",
            "Makes the store and the map if need be; a name that ends in / makes a folder. After a bad row, nothing is imported."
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

    @Mixin
    private TableOptions columns;

    @Mixin
    private TypeOptions type;

    @Option(
            names = "--duplicates",
            paramLabel = "RULE",
            description = "For a key on several rows: refuse (default), or keep the first or the last.")
    private Duplicates duplicates = Duplicates.REFUSE;

    @Option(names = "--replace", description = "Empty the map first. Otherwise only the file's keys change.")
    private boolean replace;

    @Mixin
    private EncodingOption encoding;

    /** Printed at the end, where they cannot run into the progress bar. */
    private final List<String> notes = new ArrayList<>();

    private final List<String> repeatedKeys = new ArrayList<>();
    private long keys;
    private long repeats;
    private long rounded;
    private boolean sawGuard;

    @Override
    public Integer call() throws IOException {
        long size = TextInput.totalSize(List.of(table));
        String tableName = table.toString().equals("-") ? "standard input" : table.toString();
        try (TextInput text = encoding.open(table, ExportFormat.START);
                Store store = map.source.openToWrite()) {
            TableFile source = columns.open(tableName, text);
            MapInfo known = map.find(store).orElse(null);
            String keyCodec = type.keyCodec(known);
            String valueCodec = type.valueCodec(known);
            Forms forms = forms(source, keyCodec, valueCodec);
            TableEntries entries = MapArgument.explained(() -> source.entries(
                    forms.of(keyCodec).columns(), forms.of(valueCodec).columns(), notes::add));
            TextMap<?, ?> target = MapArgument.explained(() -> type.open(store, map, forms, notes::add));
            try {
                importAll(entries, target, store, text, size);
            } catch (RuntimeException | Error failure) {
                if (known == null) {
                    dropMap(store, failure);
                }
                throw failure;
            }
            map.source.save(store);
        } finally {
            encoding.reportGuesses();
        }
        if (rounded > 1) {
            notes.add(Formats.count(rounded, "cell") + " in all lost digits");
        }
        notes.forEach(note -> Notes.print(spec, note));
        spec.commandLine()
                .getOut()
                .println("Imported " + Formats.count(keys, "key") + " into "
                        + Formats.printable(TextForm.quote(map.name)) + ".");
        return 0;
    }

    /** A table that has no column of hex for a record needs no flag to be read by components. */
    private Forms forms(TableFile source, String keyCodec, String valueCodec) {
        Forms asked = map.forms(valueCodec, false);
        boolean hasRecord = Forms.hasRecord(keyCodec) || Forms.hasRecord(valueCodec);
        return asked == Forms.PLAIN && hasRecord && !source.hasWholeColumns() ? Forms.RECORDS : asked;
    }

    /** Every check comes before the commit, since in a folder that lasts. */
    private <K, V> void importAll(TableEntries entries, TextMap<K, V> target, Store store, TextInput text, long size) {
        try (Transaction tx = store.begin()) {
            try (SeenKeys<K> seen = new SeenKeys<>(target.keys().codec());
                    Progress progress = Progress.ofBytes("Importing", size)) {
                if (replace) {
                    target.clear(tx);
                }
                while (entries.next()) {
                    importEntry(entries, target, tx, seen);
                    progress.update(text.bytesRead());
                }
            }
            if (keys > 0) {
                type.requireNoDoubt();
            }
            reportDuplicates();
            tx.commit();
        }
    }

    /** Making the map was a commit of its own. Left in a folder, it would fix the types of the next try. */
    private void dropMap(Store store, Throwable failure) {
        try {
            store.write(tx -> tx.dropMap(map.name));
        } catch (StoreException e) {
            failure.addSuppressed(e);
        }
    }

    private <K, V> void importEntry(TableEntries entries, TextMap<K, V> target, Transaction tx, SeenKeys<K> seen) {
        Map<String, @Nullable String> key = entries.key();
        Map<String, @Nullable String> value = entries.value();
        if (!sawGuard && entries.looksGuarded()) {
            sawGuard = true;
            notes.add(entries.describe("kept a leading apostrophe; if --guard-formulas put it there, give --guarded"));
        }
        type.observe(key, value);
        try {
            K parsed = target.keys().parse(key);
            long first = seen.firstLine(parsed, entries.line());
            if (first == entries.line()) {
                keys++;
            } else if (++repeats <= SHOWN_DUPLICATES) {
                String typed = key.values().stream()
                        .map(cell -> Objects.toString(cell, ""))
                        .collect(Collectors.joining("|"));
                repeatedKeys.add(
                        entries.describe("the key " + TextForm.quote(typed) + " is on line " + first + " too"));
            }
            if (first == entries.line() || duplicates == Duplicates.LAST) {
                target.put(tx, parsed, target.values().parse(value));
                target.keys().rounding(key).ifPresent(change -> noteRounding(entries, change));
                target.values().rounding(value).ifPresent(change -> noteRounding(entries, change));
            }
        } catch (IllegalArgumentException e) {
            throw new CommandException(entries.describe(String.valueOf(e.getMessage())), e);
        }
    }

    private void noteRounding(TableEntries entries, String change) {
        if (++rounded == 1) {
            notes.add(entries.describe(change + "; the codec string keeps every digit"));
        }
    }

    private void reportDuplicates() {
        if (repeats == 0) {
            return;
        }
        repeatedKeys.forEach(report -> Notes.print(spec, report));
        String total = Formats.count(repeats, "row") + " with a duplicate key";
        if (duplicates == Duplicates.REFUSE) {
            throw new CommandException(total + ", so nothing was imported; choose with --duplicates first or last");
        }
        Notes.print(spec, total + "; kept the " + duplicates.name().toLowerCase(Locale.ROOT) + " of each key");
    }
}
