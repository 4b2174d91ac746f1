package dev.ebbstore.internal.map;

import dev.ebbstore.internal.access.Access;
import dev.ebbstore.internal.catalog.MapHandle;
import dev.ebbstore.internal.catalog.MapRecord;
import dev.ebbstore.internal.catalog.MapType;
import dev.ebbstore.internal.codec.Evolving;
import dev.ebbstore.internal.codec.Shape;
import dev.ebbstore.internal.codec.ShapeChanges;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.node.Cell;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The shapes that have opened each evolving map, the most recent last. They are stored in one ordinary map, which the
 * API does not list, so they reach checkpoints, logs and followers in the same commit as the entries that need them.
 * It leads from a map's name to {@link Evolving#nameOf} its shapes, and exists only while it has an entry.
 */
public final class ShapeHistory {
    private static final String NAME = "(shapes of evolving maps)";
    private static final MapType TYPE = new MapType(Tree.Keys.BYTES, Tree.Values.BYTES, "string", "shapes", "");
    private static final int MAX_SHAPES = 1000;

    private ShapeHistory() {}

    public static boolean isHidden(MapRecord map) {
        return map.name().equals(NAME) && map.type().equals(TYPE);
    }

    /** The name of a map's value codec as users see it, which for an evolving map lists the shapes. */
    public static String valueCodec(Access access, MapRecord map) {
        String shapes = map.type().isEvolving() ? text(access, map.name()) : null;
        return shapes == null ? map.type().valueCodec() : shapes;
    }

    /** Empty if there is no evolving map of that name. */
    static List<Shape> of(Access access, String name) {
        String text = text(access, name);
        return text == null ? List.of() : Evolving.parse(text);
    }

    /** A history with some shapes moved or added to its end. Throws {@link IllegalArgumentException} at a limit. */
    static List<Shape> endingIn(List<Shape> earlier, List<Shape> last) {
        List<Shape> shapes = new ArrayList<>(earlier);
        shapes.removeAll(last);
        shapes.addAll(last);
        if (shapes.size() > MAX_SHAPES) {
            throw new IllegalArgumentException("a map may have at most " + MAX_SHAPES
                    + " shapes. Rewrite its entries with Store.convertMap, which leaves one.");
        }
        Map<Integer, Shape> byFingerprint = new HashMap<>();
        for (Shape shape : shapes) {
            Shape other = byFingerprint.put(shape.fingerprint(), shape);
            if (other != null) {
                throw new IllegalArgumentException("by a rare chance, " + shape + " has the same fingerprint as "
                        + other + ". Exchange two components in the new class.");
            }
        }
        return shapes;
    }

    /** The history of a map that takes entries from another. Its own last shape stays the last. */
    static List<Shape> joined(List<Shape> own, List<Shape> theirs) {
        List<Shape> added =
                theirs.stream().filter(shape -> !own.contains(shape)).toList();
        added.forEach(stored -> own.forEach(wanted -> ShapeChanges.requireReadable(stored, wanted)));
        return added.isEmpty() ? own : endingIn(added, own);
    }

    static void put(Access access, String name, List<Shape> shapes) {
        put(access, name, Evolving.nameOf(shapes));
    }

    /** Gives a new map the history of another, if that has one. */
    static void copy(Access access, String name, String newName) {
        String text = text(access, name);
        if (text != null) {
            put(access, newName, text);
        }
    }

    static void remove(Access access, String name) {
        MapHandle table = table(access);
        if (table != null && access.edits().remove(table, MapRecord.key(name)) && Queries.size(table, access) == 0) {
            access.edits().drop(NAME);
        }
    }

    /** Keeps users from dropping or renaming the map of histories. */
    static void requireVisible(MapHandle map) {
        if (map.name.equals(NAME) && map.type.equals(TYPE)) {
            throw new IllegalArgumentException("The name \"" + NAME + "\" is the store's own. Choose another.");
        }
    }

    /** The name that a map has in this view, which its handle may not know, or null if it is gone. */
    static @Nullable String currentName(Access access, MapHandle map) {
        MapHandle named = access.find(map.name);
        if (named != null && named.id == map.id) {
            return map.name;
        }
        return access.maps().stream()
                .filter(other -> other.id() == map.id)
                .map(MapRecord::name)
                .findFirst()
                .orElse(null);
    }

    private static @Nullable String text(Access access, String name) {
        MapHandle table = table(access);
        Cell value = new Cell();
        if (table == null || !Queries.find(table, access, MapRecord.key(name), value)) {
            return null;
        }
        table.tree.load(value);
        return new String(value.bytes(), 0, value.length(), StandardCharsets.UTF_8);
    }

    private static void put(Access access, String name, String text) {
        MapHandle table = table(access);
        if (table == null) {
            if (access.find(NAME) != null) {
                throw new IllegalArgumentException("Codecs.evolving needs the name \"" + NAME + "\". Rename that map.");
            }
            table = access.edits().create(NAME, TYPE);
        }
        byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
        access.edits().put(table, MapRecord.key(name), new Cell().setBytes(bytes, 0, bytes.length));
    }

    private static @Nullable MapHandle table(Access access) {
        MapHandle table = access.find(NAME);
        return table != null && table.type.equals(TYPE) ? table : null;
    }
}
