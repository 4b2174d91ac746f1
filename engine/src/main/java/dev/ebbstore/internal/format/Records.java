package dev.ebbstore.internal.format;

import dev.ebbstore.internal.api.Names;
import dev.ebbstore.internal.catalog.MapType;
import dev.ebbstore.internal.codec.FixedCodec;
import dev.ebbstore.internal.io.RecordInput;
import dev.ebbstore.internal.io.RecordOutput;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.node.Cell;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;

/** The tags, names and map types of all formats, whose grammar is in docs/contributing/file-format.md. None may change. */
public final class Records {
    /** Ends the maps, and the changes of one. */
    static final int END = 0;

    // What the records describe.
    static final int SNAPSHOT = 1;
    static final int DIFF = 2;

    // What became of a map, or of an entry.
    static final int PUT = 1;
    static final int EDIT = 2;
    static final int REMOVE = 3;

    // The shapes of maps.
    private static final int NUMBER_TO_NUMBER = 1;
    private static final int BYTES_TO_NUMBER = 2;
    private static final int BYTES_TO_BYTES = 3;
    private static final int BYTES_TO_MAP = 4;

    private static final int MAX_NAME_BYTES = 3 * Names.MAX_LENGTH;

    private Records() {}

    static void putName(RecordOutput out, String name) throws IOException {
        byte[] bytes = name.getBytes(StandardCharsets.UTF_8);
        out.putBytes(bytes, 0, bytes.length);
    }

    static String getName(RecordInput in) {
        String name = getNameOrNone(in);
        if (name.isEmpty()) {
            throw in.damaged("a name is empty");
        }
        return name;
    }

    static void putType(RecordOutput out, MapType type) throws IOException {
        out.putUnsigned(
                switch (type.values()) {
                    case LONG -> type.keys() == Tree.Keys.LONG ? NUMBER_TO_NUMBER : BYTES_TO_NUMBER;
                    case BYTES -> BYTES_TO_BYTES;
                    case TREE -> BYTES_TO_MAP;
                });
        putName(out, type.keyCodec());
        putName(out, type.valueCodec());
        putName(out, type.aggregate());
    }

    static MapType getType(RecordInput in) {
        int shape = (int) in.getAtMost(BYTES_TO_MAP, "the shape of a map");
        Tree.Keys keys = shape == NUMBER_TO_NUMBER ? Tree.Keys.LONG : Tree.Keys.BYTES;
        Tree.Values values = switch (shape) {
            case NUMBER_TO_NUMBER, BYTES_TO_NUMBER -> Tree.Values.LONG;
            case BYTES_TO_BYTES -> Tree.Values.BYTES;
            case BYTES_TO_MAP -> Tree.Values.TREE;
            default -> throw in.damaged("a map has no shape");
        };
        MapType type = new MapType(keys, values, getName(in), getName(in), getNameOrNone(in));
        if (!isPossible(type)) {
            throw in.damaged("a map's codecs or aggregate do not fit its shape");
        }
        return type;
    }

    private static boolean isPossible(MapType type) {
        String number = FixedCodec.LONG.name();
        return switch (type.values()) {
            case LONG ->
                type.valueCodec().equals(number)
                        && (type.keys() == Tree.Keys.BYTES || type.keyCodec().equals(number));
            case BYTES -> type.aggregate().isEmpty() && !type.valueCodec().equals(number);
            case TREE -> type.equals(MapType.INDEX);
        };
    }

    private static String getNameOrNone(RecordInput in) {
        Cell bytes = in.getBytes(MAX_NAME_BYTES, "the length of a name", new Cell());
        try {
            String name = StandardCharsets.UTF_8
                    .newDecoder()
                    .decode(ByteBuffer.wrap(bytes.bytes(), 0, bytes.length()))
                    .toString();
            if (name.length() > Names.MAX_LENGTH) {
                throw in.damaged("a name has more than " + Names.MAX_LENGTH + " characters");
            }
            return name;
        } catch (CharacterCodingException e) {
            throw in.damaged("a name is not UTF-8");
        }
    }
}
