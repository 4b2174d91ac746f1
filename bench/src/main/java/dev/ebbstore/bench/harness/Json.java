package dev.ebbstore.bench.harness;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonDeserializer;
import com.google.gson.JsonPrimitive;
import com.google.gson.JsonSerializer;
import java.util.Arrays;
import java.util.Locale;

/** Records as JSON, for files and between processes. Enum constants are spelt as on the command line. */
public final class Json {
    private static final JsonSerializer<Enum<?>> WRITE_ENUM =
            (constant, type, context) -> new JsonPrimitive(spell(constant));

    private static final JsonDeserializer<Object> READ_ENUM =
            (json, type, context) -> Arrays.stream(((Class<?>) type).getEnumConstants())
                    .filter(constant -> spell((Enum<?>) constant).equals(json.getAsString()))
                    .findFirst()
                    .orElseThrow();

    static final Gson ONE_LINE = new GsonBuilder()
            .disableHtmlEscaping()
            .registerTypeHierarchyAdapter(Enum.class, WRITE_ENUM)
            .registerTypeHierarchyAdapter(Enum.class, READ_ENUM)
            .create();

    private Json() {}

    /** Returns a record or a map as indented JSON. */
    public static String indented(Object value) {
        return ONE_LINE.newBuilder().setPrettyPrinting().create().toJson(value) + "\n";
    }

    /** Returns a constant's name in lower case, with hyphens. */
    public static String spell(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
