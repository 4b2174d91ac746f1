package dev.ebbstore.internal.map;

import dev.ebbstore.Codec;
import dev.ebbstore.internal.access.Access;
import dev.ebbstore.internal.catalog.MapHandle;
import dev.ebbstore.internal.catalog.MapType;
import dev.ebbstore.internal.codec.Adoption;
import dev.ebbstore.internal.codec.Evolving;
import dev.ebbstore.internal.codec.Shape;
import dev.ebbstore.internal.codec.ShapeChanges;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The shapes that a map's values may have, as an evolving codec finds them.
 *
 * @param name the map's name
 * @param history at least one shape, the most recent last
 * @param adoption present if the values are still those of {@code Codecs.record}
 */
record StoredShapes(
        String name, List<Shape> history, @Nullable Adoption adoption) {
    /** Throws {@link IllegalArgumentException} if the map has other keys, or values that are no records. */
    static StoredShapes of(Access access, MapHandle map, MapType type, List<Shape> wanted) {
        List<Shape> history = map.type.equals(type) ? ShapeHistory.of(access, map.name) : List.of();
        if (!history.isEmpty()) {
            return new StoredShapes(map.name, history, null);
        }
        if (!map.type.keyCodec().equals(type.keyCodec()) || !Adoption.appliesTo(map.type.valueCodec())) {
            throw MapOpener.mismatch(map, type);
        }
        try {
            Adoption adoption = new Adoption(map.type.valueCodec(), wanted.get(wanted.size() - 1));
            return new StoredShapes(map.name, List.of(adoption.shape), adoption);
        } catch (IllegalArgumentException unreadable) {
            throw MapOpener.refusal(map.name, String.valueOf(unreadable.getMessage()));
        }
    }

    /** The history once these shapes have opened the map. Throws {@link IllegalArgumentException} if one may not. */
    List<Shape> admitting(List<Shape> wanted) {
        if (history.subList(Math.max(0, history.size() - wanted.size()), history.size())
                .equals(wanted)) {
            return history;
        }
        for (Shape shape : wanted) {
            String refusal = history.contains(shape) ? "" : ShapeChanges.refusal(history, shape);
            if (!refusal.isEmpty()) {
                throw MapOpener.refusal(name, refusal);
            }
        }
        try {
            return ShapeHistory.endingIn(history, wanted);
        } catch (IllegalArgumentException limit) {
            throw MapOpener.refusal(name, String.valueOf(limit.getMessage()));
        }
    }

    /** Whether a shape has opened the map as an evolving one. */
    boolean has(Shape shape) {
        return adoption == null && history.contains(shape);
    }

    boolean admits(Shape shape) {
        return history.contains(shape) || ShapeChanges.refusal(history, shape).isEmpty();
    }

    /** A codec that reads the values as they are now. */
    <V> Codec<V> reading(Codec<V> codec) {
        return adoption == null ? Evolving.reading(codec, history) : adoption.reading(codec);
    }

    Shape last() {
        return history.get(history.size() - 1);
    }
}
