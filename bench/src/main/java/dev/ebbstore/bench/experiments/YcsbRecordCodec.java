package dev.ebbstore.bench.experiments;

import dev.ebbstore.ByteSink;
import dev.ebbstore.ByteSource;
import dev.ebbstore.Codec;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.Map;

/** A YCSB record as one value: each field's name and contents, each after its length. */
final class YcsbRecordCodec implements Codec<Map<String, byte[]>> {
    @Override
    public String name() {
        return "ycsb record";
    }

    @Override
    public void encode(Map<String, byte[]> fields, ByteSink out) {
        fields.forEach((name, contents) -> {
            write(name.getBytes(StandardCharsets.UTF_8), out);
            write(contents, out);
        });
    }

    @Override
    public Map<String, byte[]> decode(ByteSource in) {
        Map<String, byte[]> fields = new HashMap<>();
        while (in.remaining() > 0) {
            fields.put(new String(read(in), StandardCharsets.UTF_8), read(in));
        }
        return fields;
    }

    private static void write(byte[] bytes, ByteSink out) {
        out.putInt(bytes.length);
        out.putBytes(bytes, 0, bytes.length);
    }

    private static byte[] read(ByteSource in) {
        byte[] bytes = new byte[in.getInt()];
        in.getBytes(bytes, 0, bytes.length);
        return bytes;
    }
}
