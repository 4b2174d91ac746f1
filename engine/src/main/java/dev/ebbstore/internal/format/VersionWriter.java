package dev.ebbstore.internal.format;

import dev.ebbstore.internal.access.Access;
import dev.ebbstore.internal.catalog.MapRecord;
import dev.ebbstore.internal.io.BlockWriter;
import dev.ebbstore.internal.io.Blocks;
import dev.ebbstore.internal.view.View;
import dev.ebbstore.tree.Tree;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Comparator;
import java.util.Map;
import java.util.TreeMap;
import java.util.TreeSet;

/** Writes a version of all maps in format 1, whole or as its difference from another. See {@link VersionReader}. */
public final class VersionWriter {
    private static final Comparator<String> BY_BYTES = Comparator.comparing(MapRecord::key, Tree::compare);

    private VersionWriter() {}

    public static void writeSnapshot(View snapshot, OutputStream stream) throws IOException {
        try (Access access = snapshot.enter()) {
            BlockWriter out = new BlockWriter(stream, Blocks.FIRST_FORMAT);
            out.putUnsigned(Records.SNAPSHOT);
            out.putUnsigned(access.version());
            for (MapRecord map : access.maps()) {
                begin(out, Records.PUT, map, access).putEntries(access.root(map.id()));
            }
            out.putUnsigned(Records.END);
            out.finish();
        }
    }

    public static void writeDiff(View from, View to, OutputStream stream) throws IOException {
        if (from.catalog() != to.catalog()) {
            throw new IllegalArgumentException("A diff needs two snapshots of one store, and these belong to "
                    + from.catalog().store + " and another " + to.catalog().store + ".");
        }
        try (Access before = from.enter();
                Access after = to.enter()) {
            BlockWriter out = new BlockWriter(stream, Blocks.FIRST_FORMAT);
            out.putUnsigned(Records.DIFF);
            out.putUnsigned(after.version());
            out.putUnsigned(before.version());
            writeMaps(out, before, after);
            out.putUnsigned(Records.END);
            out.finish();
        }
    }

    private static void writeMaps(BlockWriter out, Access before, Access after) throws IOException {
        Map<String, MapRecord> oldMaps = byName(before);
        Map<String, MapRecord> newMaps = byName(after);
        TreeSet<String> names = new TreeSet<>(BY_BYTES);
        names.addAll(oldMaps.keySet());
        names.addAll(newMaps.keySet());
        for (String name : names) {
            MapRecord old = oldMaps.get(name);
            MapRecord map = newMaps.get(name);
            if (map == null) {
                out.putUnsigned(Records.REMOVE);
                Records.putName(out, name);
            } else if (old == null || !old.type().equals(map.type())) {
                begin(out, Records.PUT, map, after).putEntries(after.root(map.id()));
            } else if (before.root(old.id()) != after.root(map.id())) {
                begin(out, Records.EDIT, map, after).putChanges(before.root(old.id()), after.root(map.id()));
            }
        }
    }

    private static Map<String, MapRecord> byName(Access access) {
        Map<String, MapRecord> maps = new TreeMap<>();
        access.maps().forEach(map -> maps.put(map.name(), map));
        return maps;
    }

    private static EntryWriter begin(BlockWriter out, int tag, MapRecord map, Access access) throws IOException {
        out.putUnsigned(tag);
        Records.putName(out, map.name());
        Records.putType(out, map.type());
        return new EntryWriter(out, access.catalog, map.type());
    }
}
