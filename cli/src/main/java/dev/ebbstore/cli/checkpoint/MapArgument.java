package dev.ebbstore.cli.checkpoint;

import dev.ebbstore.MapInfo;
import dev.ebbstore.Store;
import dev.ebbstore.cli.CommandException;
import dev.ebbstore.cli.folder.StoreArgument;
import java.util.Optional;
import java.util.function.Supplier;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The store and the map that a command works on: a picocli mixin. */
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class MapArgument {
    @Mixin
    StoreArgument source;

    @Parameters(index = "1", paramLabel = "MAP", description = "The name of the map.")
    String name;

    @Option(names = "--hex", description = "Keys and values are their encoded bytes in hex, except longs.")
    boolean hex;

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

    TextMap open(Store store) {
        return explained(() -> TextMap.open(store, describe(store), hex));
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
