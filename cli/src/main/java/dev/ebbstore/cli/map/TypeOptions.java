package dev.ebbstore.cli.map;

import dev.ebbstore.Aggregate;
import dev.ebbstore.Codecs;
import dev.ebbstore.MapInfo;
import dev.ebbstore.Store;
import dev.ebbstore.cli.CommandException;
import dev.ebbstore.cli.form.Form;
import dev.ebbstore.cli.form.Forms;
import dev.ebbstore.cli.form.TableColumn;
import dev.ebbstore.cli.form.TextForm;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** The options that give the type of the map that an import fills: a picocli mixin. */
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class TypeOptions {
    @Spec(Spec.Target.MIXEE)
    private CommandSpec spec;

    @Option(
            names = "--key-codec",
            paramLabel = "NAME",
            description =
                    "For a new map: string (default), long, int, double, uuid, instant, bytes, pair(A,B), a record's name as"
                            + " inspect prints it, or custom:NAME for your own. Cells for bytes and for your own are hex.")
    private @Nullable String keyCodec;

    @Option(names = "--value-codec", paramLabel = "NAME", description = "Likewise for the values.")
    private @Nullable String valueCodec;

    @Option(
            names = "--aggregate",
            paramLabel = "NAME",
            description = "For a new map of long values: sum, min, max, or custom:NAME for your own.")
    private @Nullable String aggregate;

    private final List<DoubtfulHex<?>> doubts = new ArrayList<>();

    /** The name of the keys' codec, once the map is open. */
    String keyCodec(@Nullable MapInfo known) {
        if (known != null) {
            return known.keyCodec();
        }
        return keyCodec == null ? Codecs.STRING.name() : TypeNames.codec(keyCodec);
    }

    String valueCodec(@Nullable MapInfo known) {
        if (known != null) {
            return known.valueCodec();
        }
        return valueCodec != null
                ? TypeNames.codec(valueCodec)
                : (aggregate == null ? Codecs.STRING : Codecs.LONG).name();
    }

    /** Opens the map, or makes it if the store has none of that name. */
    TextMap<?, ?> open(Store store, MapArgument map, Forms forms, Consumer<String> notes) {
        MapInfo known = map.find(store).orElse(null);
        if (known != null) {
            requireSame(known, "--key-codec", keyCodec, TypeNames::codec, known.keyCodec());
            requireSame(known, "--value-codec", valueCodec, TypeNames::codec, known.valueCodec());
            String function = known.aggregate().orElse("none");
            requireSame(known, "--aggregate", aggregate, TypeNames::withoutPrefix, function);
            return TextMap.open(store, known, forms);
        }
        if (keyCodec != null) {
            checkCodec("--key-codec", keyCodec, true, forms, notes);
        }
        if (valueCodec != null) {
            checkCodec("--value-codec", valueCodec, false, forms, notes);
        }
        String values = valueCodec(null);
        if (aggregate != null && !TextMap.isLong(values)) {
            throw misuse("--aggregate needs --value-codec long");
        }
        return TextMap.create(
                store, map.name, keyCodec(null), values, aggregate == null ? null : aggregate(aggregate, notes), forms);
    }

    /** Weighs an entry as evidence of what an unknown codec's name meant. */
    void observe(Map<String, @Nullable String> key, Map<String, @Nullable String> value) {
        doubts.removeIf(doubt -> !doubt.readsAsNumbers(doubt.ofKeys ? key : value));
    }

    /** Call this once at least one entry has been observed. Many numbers are valid hex, and would change their value. */
    void requireNoDoubt() {
        if (!doubts.isEmpty()) {
            throw unknownCodec(doubts.get(0).option, doubts.get(0).name, "its cells look like decimal numbers");
        }
    }

    private void checkCodec(String option, String typed, boolean ofKeys, Forms forms, Consumer<String> notes) {
        for (String unknown : TypeNames.unknownCodecs(typed, forms)) {
            if (forms != Forms.HEX) {
                String meant = TypeNames.codecMeantBy(unknown);
                if (meant != null) {
                    throw unknownCodec(option, unknown, "you may mean " + meant);
                }
                doubts.add(new DoubtfulHex<>(
                        option, unknown, ofKeys, forms.of(TypeNames.withLongsForUnknown(typed, forms))));
            }
            notes.accept(TextForm.quote(unknown) + " is no built-in codec, so its cells are read as hex");
        }
    }

    private Aggregate aggregate(String typed, Consumer<String> notes) {
        if (TypeNames.isUnknownAggregate(typed)) {
            String unknown =
                    TextForm.quote(typed) + " is no built-in aggregate (they are " + TypeNames.AGGREGATES + ")";
            if (TypeNames.isMistakenAggregate(typed)) {
                throw misuse("--aggregate: " + unknown + "; for one of your own, write " + TypeNames.CUSTOM + typed);
            }
            notes.accept(unknown + ", so a program must supply one of that name to open the map");
        }
        return TextMap.aggregate(TypeNames.withoutPrefix(typed));
    }

    private ParameterException unknownCodec(String option, String name, String evidence) {
        return misuse(option + ": " + TextForm.quote(name) + " is no built-in codec, and " + evidence + ". Choose from "
                + TypeNames.CODECS + "; for one of your own, with cells in hex, write " + TypeNames.CUSTOM + name);
    }

    private ParameterException misuse(String message) {
        return new ParameterException(spec.commandLine(), message);
    }

    private static void requireSame(
            MapInfo map, String option, @Nullable String typed, UnaryOperator<String> stored, String actual) {
        if (typed != null && !typed.equals(actual) && !stored.apply(typed).equals(actual)) {
            throw new CommandException(option + " is " + typed + ", and map " + TextForm.quote(map.name())
                    + " was made with " + actual + "; leave the option out, or import into another map");
        }
    }

    /** A column that is read as hex only because its codec is unknown, and its form if numbers were meant. */
    private record DoubtfulHex<T>(String option, String name, boolean ofKeys, Form<T> asNumbers) {
        boolean readsAsNumbers(Map<String, @Nullable String> cells) {
            String cell = cells.get(TableColumn.WHOLE);
            try {
                return cell != null && asNumbers.print(asNumbers.parse(cell)).equals(TextForm.trim(cell));
            } catch (IllegalArgumentException notNumbers) {
                return false;
            }
        }
    }
}
