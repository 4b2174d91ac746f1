package dev.ebbstore.internal.format;

import dev.ebbstore.StoreException;
import dev.ebbstore.internal.access.Access;
import dev.ebbstore.internal.catalog.MapHandle;
import dev.ebbstore.internal.catalog.MapRecord;
import dev.ebbstore.internal.catalog.MapType;
import dev.ebbstore.internal.io.BlockReader;
import dev.ebbstore.internal.io.Blocks;
import dev.ebbstore.internal.view.View;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.node.Cell;
import java.util.HashSet;
import java.util.Set;

/**
 * Applies a checkpoint or what a {@link VersionWriter} wrote to a transaction, which must not commit if this throws. A
 * map keeps its identity, and so its handles, as long as its name and type stay the same.
 */
public final class VersionReader {
    /** No version has this number. */
    public static final long NO_VERSION = -1;

    private final BlockReader in;
    private final Access access;

    private VersionReader(BlockReader in, Access access) {
        this.in = in;
        this.access = access;
    }

    /** Returns the version that was written. A diff must begin at {@code base}. */
    public static long apply(BlockReader in, View tx, long base) {
        try (Access access = tx.enter()) {
            if (in.format() == Blocks.FIRST_FORMAT) {
                return new VersionReader(in, access).apply(base);
            }
            try (LoadedMaps maps = new LoadedMaps(access)) {
                maps.load(in.subject(), () -> maps.apply(in));
                return maps.version();
            }
        }
    }

    /** The transaction's map of this name if it has this type, and otherwise a new one in its place. */
    static MapHandle findOrReplace(Access access, String name, MapType type) {
        MapHandle known = access.find(name);
        if (known != null && known.type.equals(type)) {
            return known;
        }
        access.edits().drop(name);
        return access.edits().create(name, type);
    }

    private long apply(long base) {
        long kind = in.getUnsigned();
        if (kind != Records.SNAPSHOT && kind != Records.DIFF) {
            throw in.damaged("it is neither a snapshot nor a diff");
        }
        long version = in.getAtMost(Long.MAX_VALUE, "the version");
        if (kind == Records.SNAPSHOT) {
            Set<String> kept = applyMaps(Records.PUT);
            for (MapRecord map : access.maps()) {
                if (!kept.contains(map.name())) {
                    access.edits().drop(map.name());
                }
            }
        } else {
            requireBase(in.getAtMost(Long.MAX_VALUE, "the version"), base);
            applyMaps(Records.REMOVE);
        }
        in.finish();
        return version;
    }

    private void requireBase(long from, long base) {
        if (from != base) {
            throw in.refusal(
                    StoreException.Kind.OTHER,
                    "is a diff from version " + from + ", and "
                            + (base < 0
                                    ? "a snapshot must come first."
                                    : "the follower is at " + base + ". Apply diffs in order, or a snapshot."));
        }
    }

    /** Returns their names. */
    private Set<String> applyMaps(int highestTag) {
        Set<String> names = new HashSet<>();
        Cell last = new Cell();
        while (true) {
            long tag = in.getAtMost(highestTag, "the tag of a map");
            if (tag == Records.END) {
                return names;
            }
            String name = Records.getName(in);
            Cell key = MapRecord.key(name);
            if (Tree.compare(key, last) <= 0) {
                throw in.damaged("the maps are out of order");
            }
            last = key;
            names.add(name);
            if (tag != Records.REMOVE) {
                applyMap(name, Records.getType(in), tag == Records.PUT);
            } else if (!access.edits().drop(name)) {
                throw EntryReader.misfit(in, name);
            }
        }
    }

    private void applyMap(String name, MapType type, boolean isWhole) {
        MapHandle map = isWhole ? findOrReplace(access, name, type) : access.find(name);
        if (map == null || !map.type.equals(type)) {
            throw EntryReader.misfit(in, name);
        }
        access.edits().rewrite(map, false, (bulk, root) -> {
            EntryReader entries = new EntryReader(in, access.catalog, name, type, bulk.editor());
            return isWhole ? entries.getEntries() : entries.getChanges(root);
        });
    }
}
