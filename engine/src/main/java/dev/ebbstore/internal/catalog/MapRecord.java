package dev.ebbstore.internal.catalog;

import dev.ebbstore.internal.codec.Encoder;
import dev.ebbstore.internal.codec.StringCodec;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.node.Cell;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;

/**
 * A map's entry in the catalog. Its encoding never leaves memory.
 *
 * @param name the map's name
 * @param id never used twice in a store, so a handle cannot reach a later map of the same name
 * @param type what the map was made with
 */
public record MapRecord(String name, long id, MapType type) {
    public static Cell key(String name) {
        return new Encoder().encode(StringCodec.INSTANCE, name, true, new Cell());
    }

    public Cell encode() {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (DataOutputStream out = new DataOutputStream(bytes)) {
            out.writeUTF(name);
            out.writeLong(id);
            out.writeUTF(type.keys().name());
            out.writeUTF(type.values().name());
            out.writeUTF(type.keyCodec());
            out.writeUTF(type.valueCodec());
            out.writeUTF(type.aggregate());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return new Cell().setBytes(bytes.toByteArray(), 0, bytes.size());
    }

    public static MapRecord decode(Cell cell) {
        try (DataInputStream in = new DataInputStream(new ByteArrayInputStream(cell.bytes(), 0, cell.length()))) {
            return new MapRecord(
                    in.readUTF(),
                    in.readLong(),
                    new MapType(
                            Tree.Keys.valueOf(in.readUTF()),
                            Tree.Values.valueOf(in.readUTF()),
                            in.readUTF(),
                            in.readUTF(),
                            in.readUTF()));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
