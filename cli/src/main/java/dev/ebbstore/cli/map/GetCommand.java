package dev.ebbstore.cli.map;

import dev.ebbstore.Snapshot;
import dev.ebbstore.Store;
import dev.ebbstore.cli.CommandException;
import dev.ebbstore.cli.form.JsonText;
import dev.ebbstore.cli.form.TextForm;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code ebb get}. */
@Command(name = "get", description = "Print the value of a key in a checkpoint or folder. Exits with 1 if it has none.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
public final class GetCommand implements Callable<Integer> {
    @Spec
    private CommandSpec spec;

    @Mixin
    private MapArgument map;

    @Parameters(
            index = "2",
            paramLabel = "KEY",
            description =
                    "The key, with | between the components of a record. Put -- before -h, -V or one that starts with --.")
    private String key;

    @Option(names = "--json", description = "Print the value as JSON. Implies --records.")
    private boolean json;

    @Override
    public Integer call() {
        try (Store store = map.source.restore();
                Snapshot now = store.snapshot()) {
            TextMap<?, ?> entries = map.open(store, json);
            spec.commandLine().getOut().println(MapArgument.explained(() -> find(entries, now)));
        }
        return 0;
    }

    private <K, V> String find(TextMap<K, V> entries, Snapshot now) {
        V value = entries.get(now, entries.keys().parse(key));
        if (value == null) {
            throw new CommandException("map " + TextForm.quote(map.name) + " has no key " + TextForm.quote(key));
        }
        return json ? JsonText.write(value) : entries.values().show(value);
    }
}
