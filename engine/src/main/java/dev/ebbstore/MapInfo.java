package dev.ebbstore;

import dev.ebbstore.internal.access.Access;
import dev.ebbstore.internal.catalog.MapRecord;
import dev.ebbstore.internal.map.Queries;
import dev.ebbstore.internal.map.ShapeHistory;
import dev.ebbstore.tree.Tree;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/** What a map was made with, and its size in one view: enough for a tool to open a map it does not know. Immutable. */
public final class MapInfo {
    private final MapRecord record;
    private final String valueCodec;
    private final long size;

    /** The class of a map's handle. A later release may add more. */
    public enum Kind {
        /** A {@link LongMap}. */
        LONG_MAP,
        /** An {@link OrderedMap}. */
        ORDERED_MAP,
        /** An {@link InvertedIndex}. */
        INVERTED_INDEX
    }

    private MapInfo(MapRecord record, String valueCodec, long size) {
        this.valueCodec = valueCodec;
        this.record = record;
        this.size = size;
    }

    static List<MapInfo> list(Access access) {
        return access.maps().stream()
                .filter(map -> !ShapeHistory.isHidden(map))
                .map(map -> new MapInfo(
                        map,
                        ShapeHistory.valueCodec(access, map),
                        Queries.size(Objects.requireNonNull(access.find(map.name())), access)))
                .toList();
    }

    /** {@return the map's name} */
    public String name() {
        return record.name();
    }

    /** {@return the class of the map's handle} */
    public Kind kind() {
        if (record.type().values() == Tree.Values.TREE) {
            return Kind.INVERTED_INDEX;
        }
        return record.type().keys() == Tree.Keys.LONG ? Kind.LONG_MAP : Kind.ORDERED_MAP;
    }

    /** {@return the {@link Codec#name} of the keys} */
    public String keyCodec() {
        return record.type().keyCodec();
    }

    /**
     * {@return the {@link Codec#name} of the values} For those of {@link Codecs#evolving} it lists every shape that has
     * opened the map, the most recent last.
     */
    public String valueCodec() {
        return valueCodec;
    }

    /** {@return the {@link Aggregate#name}, if the map keeps one} */
    public Optional<String> aggregate() {
        return Optional.of(record.type().aggregate()).filter(name -> !name.isEmpty());
    }

    /** {@return the number of entries} An inverted index has one for each term and each document. */
    public long size() {
        return size;
    }

    @Override
    public String toString() {
        return "\"" + name() + "\", " + record.type();
    }
}
