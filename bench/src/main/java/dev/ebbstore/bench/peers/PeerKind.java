package dev.ebbstore.bench.peers;

import java.nio.file.Path;
import java.util.Locale;

/** The stores that are measured. On the command line each goes by its name in lower case. */
public enum PeerKind {
    EBBSTORE("Ebbstore"),
    LMDB("lmdbjava"),
    MVSTORE("MVStore"),
    SKIPLIST("ConcurrentSkipListMap"),
    MAPDB("MapDB"),
    ROCKSDB("RocksDB");

    private final String label;

    PeerKind(String label) {
        this.label = label;
    }

    /** Returns the name to show in reports. */
    public String label() {
        return label;
    }

    /** Returns the number of this store's colour, the same in every chart. */
    @SuppressWarnings("EnumOrdinal") // Any distinct numbers would do.
    public int colour() {
        return ordinal();
    }

    /** Tells whether the entries live on the Java heap. */
    public boolean onHeap() {
        return this == MVSTORE || this == SKIPLIST;
    }

    /** Tells whether a read goes on seeing the version at which it began. */
    public boolean hasSnapshots() {
        return this != SKIPLIST && this != MAPDB;
    }

    /** Tells whether {@link #openBytes} is set up for this store. */
    public boolean hasBytes() {
        return this != MAPDB && this != ROCKSDB;
    }

    /** Opens an empty store of {@code long} pairs, to be loaded next. It may put files in the empty folder. */
    public LongPeer openLongs(Path folder) {
        return switch (this) {
            case EBBSTORE -> new EbbstoreLongs();
            case LMDB -> new LmdbLongs(folder);
            case MVSTORE -> new MvStoreLongs();
            case SKIPLIST -> new SkipListLongs();
            case MAPDB -> new MapDbLongs();
            case ROCKSDB -> new RocksDbLongs(folder);
        };
    }

    /** Opens an empty store of byte keys and values. It may put files in the empty folder. */
    public BytePeer openBytes(Path folder) {
        return switch (this) {
            case EBBSTORE -> new EbbstoreBytes();
            case LMDB -> new LmdbBytes(folder);
            case MVSTORE -> HeapBytes.mvStore();
            case SKIPLIST -> HeapBytes.skipList();
            case MAPDB, ROCKSDB -> throw new IllegalArgumentException(label + " is set up for long keys only.");
        };
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
