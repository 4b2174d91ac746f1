package dev.ebbstore.internal.map;

import dev.ebbstore.Codec;
import dev.ebbstore.internal.access.Access;
import dev.ebbstore.internal.access.Scratch;
import dev.ebbstore.internal.api.Names;
import dev.ebbstore.internal.catalog.MapHandle;
import dev.ebbstore.internal.catalog.MapType;
import dev.ebbstore.internal.codec.Adoption;
import dev.ebbstore.internal.codec.Evolving;
import dev.ebbstore.internal.codec.Shape;
import dev.ebbstore.internal.codec.ShapeChanges;
import dev.ebbstore.internal.view.View;
import dev.ebbstore.internal.view.Views;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.node.Cell;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * One call of {@code Store.convertMap}, whose parameters these are.
 *
 * @param <A> the type of the old keys
 * @param <B> the type of the old values
 * @param <K> the type of the new keys
 * @param <V> the type of the new values
 */
public record Conversion<A, B, K, V>(
        String name,
        Codec<A> oldKeys,
        Codec<B> oldValues,
        Codec<K> newKeys,
        Codec<V> newValues,
        BiFunction<? super A, ? super B, ? extends Map.@Nullable Entry<? extends K, ? extends V>> function) {
    public Conversion {
        Names.check("A map", name);
        Objects.requireNonNull(function, "function");
        if (MapType.of(oldKeys, oldValues, "").equals(MapType.of(newKeys, newValues, ""))
                && oldValues.name().equals(newValues.name())) {
            throw new IllegalArgumentException("The old and the new codecs of map \"" + name + "\" are the same, so"
                    + " nothing would show that it had been converted. Change its entries in a transaction instead.");
        }
    }

    /** Returns whether it converted the map. With nothing to do it does not write, and so works in any store. */
    public boolean run(Views views, Object store) {
        try (View now = views.snapshot(store);
                Access access = now.enter()) {
            if (source(access) == null) {
                return false;
            }
        }
        return Updates.run(views, store, tx -> {
            try (Access access = tx.enter()) {
                TypedMap<A, B> source = source(access);
                if (source != null) {
                    convert(access, source);
                }
                return source != null;
            }
        });
    }

    /** The map with the old codecs, or null if it does not have them. */
    private @Nullable TypedMap<A, B> source(Access access) {
        MapHandle map = access.find(name);
        if (map == null || map.type.values() == Tree.Values.TREE) {
            return null;
        }
        MapType type = MapType.of(oldKeys, oldValues, "");
        if (!map.type.keyCodec().equals(type.keyCodec())) {
            return null;
        }
        List<Shape> shapes = Evolving.shapesOf(oldValues);
        if (shapes.isEmpty()) {
            return map.type.valueCodec().equals(type.valueCodec()) ? new TypedMap<>(map, oldKeys, oldValues) : null;
        }
        boolean keysStay = oldKeys.name().equals(newKeys.name());
        if (!map.type.isEvolving()
                && (!Adoption.appliesTo(map.type.valueCodec())
                        || (keysStay && map.type.valueCodec().equals(newValues.name())))) {
            return null;
        }
        StoredShapes stored = StoredShapes.of(access, map, type, shapes);
        return isDue(stored, shapes.get(shapes.size() - 1), keysStay)
                ? new TypedMap<>(map, oldKeys, stored.reading(oldValues))
                : null;
    }

    /**
     * An evolving class opens many maps, and among them may be the result of this conversion or a later one. So the old
     * class must also lack nothing of the map's last shape, and there must be a sign that the map is still its own.
     */
    private boolean isDue(StoredShapes stored, Shape old, boolean keysStay) {
        List<Shape> targets = keysStay ? Evolving.shapesOf(newValues) : List.of();
        Shape target = targets.isEmpty() ? null : targets.get(targets.size() - 1);
        if (!stored.admits(old) || (target != null && stored.has(target))) {
            return false;
        }
        boolean isOwn = stored.adoption() != null || stored.has(old);
        List<String> lacking = ShapeChanges.lacking(stored.last(), old);
        if (!lacking.isEmpty() && (stored.has(old) || !keysStay)) {
            throw new IllegalArgumentException(
                    "Map \"" + name + "\" was not converted: the class that last opened it has "
                            + String.join(", ", lacking) + ", which the old class lacks. Add that to the old class.");
        }
        return lacking.isEmpty() && (isOwn || target == null || !stored.admits(target));
    }

    private void convert(Access access, TypedMap<A, B> source) {
        MapType type = MapType.of(newKeys, newValues, "");
        if (type.values() == Tree.Values.LONG) {
            type = MapType.of(newKeys, newValues, source.map.type.aggregate());
        }
        Scratch scratch = access.scratch();
        Cell newKey = new Cell();
        Cell newValue = new Cell();
        Rewrites.replace(access, source.map, type, Evolving.shapesOf(newValues), (target, key, value) -> {
            A oldKey = source.keys.decodeLoaded(scratch.decoder, key);
            Map.Entry<? extends K, ? extends V> entry =
                    function.apply(oldKey, source.values.decodeLoaded(scratch.decoder, value));
            if (entry == null) {
                return;
            }
            Field.keys(target, newKeys).encode(scratch.encoder, entry.getKey(), newKey);
            Field.values(target, newValues).encode(scratch.encoder, entry.getValue(), newValue);
            if (access.edits().put(target, newKey, newValue)) {
                throw new IllegalArgumentException("Map \"" + name + "\" was not converted: the key " + oldKey
                        + " becomes " + entry.getKey() + ", and so does an earlier one. Return null for one of them.");
            }
        });
    }
}
