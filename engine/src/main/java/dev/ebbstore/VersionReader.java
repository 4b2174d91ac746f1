package dev.ebbstore;

import dev.ebbstore.tree.Cell;
import dev.ebbstore.tree.Tree;
import java.util.HashSet;
import java.util.Set;

/**
 * Applies what a {@link VersionWriter} wrote to a transaction, which must not commit if this throws. A map keeps its
 * identity, and so its handles, as long as its name and type stay the same.
 */
final class VersionReader {
    /** No version has this number. */
    static final long NO_VERSION = -1;

    private final BlockReader in;
    private final Access access;
    private final Engine engine;

    private VersionReader(BlockReader in, Access access) {
        this.in = in;
        this.access = access;
        this.engine = access.slot.engine;
    }

    /** Returns the version that was written. A diff must begin at {@code base}. */
    static long apply(BlockReader in, Transaction tx, long base) {
        try (Access access = tx.enter()) {
            return new VersionReader(in, access).apply(base);
        }
    }

    private long apply(long base) {
        long kind = in.getUnsigned();
        if (kind != Records.SNAPSHOT && kind != Records.DIFF) {
            throw in.damaged("it is neither a snapshot nor a diff");
        }
        long version = in.getAtMost(Long.MAX_VALUE, "the version");
        if (kind == Records.SNAPSHOT) {
            Set<String> kept = applyMaps(Records.PUT);
            for (MapRecord map : engine.catalog.list(access.names())) {
                if (!kept.contains(map.name())) {
                    access.changes().drop(map.name());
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
            throw in.refusal("is a diff from version " + from + ", and "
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
            } else if (!access.changes().drop(name)) {
                throw EntryReader.misfit(in, name);
            }
        }
    }

    private void applyMap(String name, MapType type, boolean isWhole) {
        MapRecord known = engine.catalog.find(access.names(), name);
        MapHandle map;
        if (known != null && known.type().equals(type)) {
            map = new MapHandle(engine, known, access.slot);
        } else if (isWhole) {
            access.changes().drop(name);
            map = access.changes().create(name, type);
        } else {
            throw EntryReader.misfit(in, name);
        }
        access.changes().rewrite(map, false, (bulk, root) -> {
            EntryReader entries = new EntryReader(in, engine, name, type, bulk.editor());
            return isWhole ? entries.getEntries() : entries.getChanges(root);
        });
    }
}
