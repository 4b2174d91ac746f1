package dev.ebbstore.internal.format;

/** The tags that formats 2 and 3 add to {@link Records}. See docs/contributing/file-format.md. None of them may change. */
final class Pieces {
    // What became of a map, besides PUT, EDIT and REMOVE.
    static final int RENAME = 4;

    // A piece of a tree is one number: a tag in its low bits, and an argument above them.
    static final int END = 0;
    static final int END_NODE = 1;
    static final int PUT = 2;
    static final int SHARE = 3;
    static final int COPY = 4;
    static final int EDIT = 5;
    static final int SEEK = 6;
    static final int SOURCE = 7;

    // Format 3 has two more pieces. Their tag is that of END, and the argument tells them apart.
    static final int COLUMNS = 1;
    static final int PATCH = 2;

    /** The most entries in one piece of columns. */
    static final int MAX_RUN = 64;

    static final int TAG_BITS = 3;
    static final long MAX_ID = 1L << 58;

    private Pieces() {}

    static long piece(int tag, long argument) {
        return argument << TAG_BITS | tag;
    }

    static int tag(long piece) {
        return (int) piece & ((1 << TAG_BITS) - 1);
    }

    static long argument(long piece) {
        return piece >>> TAG_BITS;
    }

    /** Names a map's tree as it was before this version, or as this version has just made it. */
    static long source(long id, boolean isNew) {
        return id << 1 | (isNew ? 1 : 0);
    }

    static long idOf(long source) {
        return source >>> 1;
    }

    static boolean isNew(long source) {
        return (source & 1) != 0;
    }
}
