package dev.ebbstore.internal.map;

import dev.ebbstore.Codec;
import dev.ebbstore.StoreException;
import dev.ebbstore.internal.access.Access;
import dev.ebbstore.internal.access.Scratch;
import dev.ebbstore.internal.api.Names;
import dev.ebbstore.internal.catalog.MapHandle;
import dev.ebbstore.internal.catalog.MapType;
import dev.ebbstore.internal.codec.Adoption;
import dev.ebbstore.internal.codec.Evolving;
import dev.ebbstore.internal.codec.EvolvingCodec;
import dev.ebbstore.internal.codec.RecordChanges;
import dev.ebbstore.internal.codec.Shape;
import dev.ebbstore.internal.view.View;
import dev.ebbstore.internal.view.Views;
import dev.ebbstore.internal.view.Writers;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Finds a store's maps by name, makes those that are missing, and admits new shapes of evolving ones. Thread-safe. */
public final class MapOpener {
    public final OpenShapes shapes;

    private final Views views;
    private final Writers writers;

    /**
     * A map, and the codec through which one handle reads its values.
     *
     * @param <V> the type of the values
     * @param map the map
     * @param values the codec that was asked for, or one that stands in for it
     */
    public record Opened<V>(MapHandle map, Codec<V> values) {}

    public MapOpener(Views views, Writers writers) {
        this.views = views;
        this.writers = writers;
        this.shapes = new OpenShapes(views);
    }

    /** Finds a map, or makes it in a transaction of its own. */
    public MapHandle open(String name, MapType type) {
        Names.check("A map", name);
        MapHandle map = read(access -> access.find(name));
        while (map == null) {
            write(name, "does not exist yet, and making it", access -> {
                if (access.find(name) == null) {
                    access.edits().create(name, type);
                }
            });
            map = read(access -> access.find(name));
        }
        ShapeHistory.requireVisible(map);
        if (!map.type.equals(type)) {
            throw mismatch(map, type);
        }
        return map;
    }

    /** As {@link #open(String, MapType)}. For evolving values it also stores their shape, if that is new. */
    public <V> Opened<V> open(String name, Codec<?> keys, Codec<V> values) {
        MapType type = MapType.of(keys, values, "");
        List<Shape> wanted = Evolving.shapesOf(values);
        if (wanted.isEmpty()) {
            return new Opened<>(open(name, type), values);
        }
        Names.check("A map", name);
        // Only a class can be renamed against, so a tool leaves the order of the history alone.
        boolean mayReorder = values instanceof EvolvingCodec && !writers.wouldNest();
        while (true) {
            boolean reorders = mayReorder && !writers.isReadOnly();
            Opened<V> opened = read(access -> asItIs(access, name, type, values, reorders));
            if (opened != null) {
                return opened;
            }
            try {
                write(name, "does not have this shape yet, and adding it", access -> admit(access, name, type, wanted));
            } catch (StoreException refused) {
                // An earlier release must be able to start on a full store. Its shape is there, if not the last.
                opened = read(access -> asItIs(access, name, type, values, false));
                if (opened == null) {
                    throw refused;
                }
                return opened;
            }
            mayReorder = false;
        }
    }

    static IllegalArgumentException refusal(String name, String reason) {
        return new IllegalArgumentException("Map \"" + name + "\" cannot be opened with this record: " + reason);
    }

    /** Returns null if a write must come first. Throws if the codec does not fit the map. */
    private <V> @Nullable Opened<V> asItIs(
            Access access, String name, MapType type, Codec<V> values, boolean mustBeLast) {
        MapHandle map = access.find(name);
        if (map == null) {
            return null;
        }
        List<Shape> wanted = Evolving.shapesOf(values);
        StoredShapes stored = StoredShapes.of(access, map, type, wanted);
        List<Shape> admitted = stored.admitting(wanted);
        if (stored.adoption() != null) {
            return writers.isReadOnly() ? new Opened<>(map, stored.reading(values)) : null;
        }
        boolean isDone = mustBeLast
                ? admitted.equals(stored.history())
                : stored.history().containsAll(wanted);
        return isDone || writers.isReadOnly()
                ? new Opened<>(map, shapes.bind(access, map, stored.history(), values))
                : null;
    }

    private static void admit(Access access, String name, MapType type, List<Shape> wanted) {
        MapHandle map = access.find(name);
        if (map == null) {
            WholeMap.create(access, name, type, wanted);
            return;
        }
        StoredShapes stored = StoredShapes.of(access, map, type, wanted);
        List<Shape> admitted = stored.admitting(wanted);
        Adoption adoption = stored.adoption();
        if (adoption != null) {
            Scratch scratch = access.scratch();
            Rewrites.replace(
                    access,
                    map,
                    type,
                    admitted,
                    (target, key, value) ->
                            access.edits().put(target, key, adoption.convert(scratch.decoder, scratch.encoder, value)));
        } else if (!admitted.equals(stored.history())) {
            ShapeHistory.put(access, name, admitted);
        }
    }

    static IllegalArgumentException mismatch(MapHandle map, MapType type) {
        return new IllegalArgumentException("Map \"" + map.name + "\" was made as " + map.type
                + ", and cannot be opened as " + type + "."
                + RecordChanges.describe("key", map.type.keyCodec(), type.keyCodec())
                + RecordChanges.describe("value", map.type.valueCodec(), type.valueCodec())
                + (map.type.isEvolving() && !type.isEvolving()
                        ? " Its values are those of Codecs.evolving: open it with that, or use Store.convertMap."
                        : ""));
    }

    private <T extends @Nullable Object> T read(Function<Access, T> body) {
        try (View now = views.snapshot(null);
                Access access = now.enter()) {
            return body.apply(access);
        }
    }

    private void write(String name, String need, Consumer<Access> body) {
        if (writers.isReadOnly()) {
            throw new IllegalStateException(
                    "Map \"" + name + "\" " + need
                            + " is a write, which a store from openReadOnly cannot do. Wait for the folder's owner, and catchUp.");
        }
        if (writers.wouldNest()) {
            throw new IllegalStateException("Map \"" + name + "\" " + need
                    + " is a write, which cannot begin inside another. Open the map before the transaction.");
        }
        views.write(null, tx -> {
            try (Access access = tx.enter()) {
                body.accept(access);
            }
        });
    }
}
