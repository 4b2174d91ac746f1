package dev.ebbstore.cli.map;

import dev.ebbstore.MapInfo;
import dev.ebbstore.Store;
import dev.ebbstore.cli.CommandException;
import dev.ebbstore.cli.Notes;
import dev.ebbstore.cli.folder.StoreArgument;
import dev.ebbstore.cli.form.Forms;
import dev.ebbstore.cli.form.TextForm;
import java.util.Optional;
import java.util.function.Supplier;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** The store and the map that a command works on: a picocli mixin. */
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class MapArgument {
    @Spec(Spec.Target.MIXEE)
    private CommandSpec spec;

    @Mixin
    StoreArgument source;

    @Parameters(index = "1", paramLabel = "MAP", description = "The name of the map.")
    String name;

    @Option(names = "--hex", description = "Keys and values are their encoded bytes in hex, except longs.")
    boolean hex;

    @Option(
            names = "--records",
            description = "Records are their components, and not hex. Evolving values need no flag.")
    private boolean records;

    Optional<MapInfo> find(Store store) {
        return StoreArgument.maps(store).stream()
                .filter(map -> map.name().equals(name))
                .findFirst();
    }

    MapInfo describe(Store store) {
        return find(store)
                .orElseThrow(() -> new CommandException("the " + (source.isFolder() ? "folder" : "checkpoint")
                        + " has no map " + TextForm.quote(name) + "; 'ebb inspect' lists its maps"));
    }

    /** Without a flag, the records of {@code Codecs.record} are in hex, since scripts rely on that. */
    Forms forms(String valueCodec, boolean asJson) {
        if (hex && records) {
            throw new ParameterException(spec.commandLine(), "--hex cannot be combined with --records");
        }
        if (hex) {
            return Forms.HEX;
        }
        return records || asJson || Forms.isEvolving(valueCodec) ? Forms.RECORDS : Forms.PLAIN;
    }

    /** Opens the map to print it, and names the flag that would show records which are in hex. */
    TextMap<?, ?> open(Store store, boolean asJson) {
        MapInfo map = describe(store);
        Forms forms = forms(map.valueCodec(), asJson);
        if (forms == Forms.PLAIN && (Forms.hasRecord(map.keyCodec()) || Forms.hasRecord(map.valueCodec()))) {
            Notes.print(spec, "records are read and printed as hex; give --records for their components, or --hex");
        }
        return explained(() -> TextMap.open(store, map, forms));
    }

    /** Whether the keys are records, and are in hex without the user having asked for that. */
    boolean hidesRecordKeys(MapInfo map, boolean asJson) {
        return forms(map.valueCodec(), asJson) == Forms.PLAIN && Forms.hasRecord(map.keyCodec());
    }

    /** Runs steps in which an illegal argument can only be the user's text, or a map's odd bytes. */
    static <T> T explained(Supplier<T> steps) {
        try {
            return steps.get();
        } catch (IllegalArgumentException e) {
            throw new CommandException(String.valueOf(e.getMessage()), e);
        }
    }
}
