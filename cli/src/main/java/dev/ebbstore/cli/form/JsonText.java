package dev.ebbstore.cli.form;

import com.google.gson.Strictness;
import com.google.gson.stream.JsonReader;
import com.google.gson.stream.JsonToken;
import com.google.gson.stream.JsonWriter;
import com.google.gson.stream.MalformedJsonException;
import dev.ebbstore.Pair;
import java.io.IOException;
import java.io.StringReader;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Keys and values as JSON. What JSON has no type for is a string, with the text that {@link CellType} gives it. */
public final class JsonText {
    /** Gson reads no longer number. */
    private static final int MAX_DIGITS = 1000;

    /** Gson leaves these as they are, and a terminal may obey them. */
    private static final Pattern HIGH_CONTROL = Pattern.compile("[\\x7F-\\x9F]");

    private JsonText() {}

    /** One line, without control characters. */
    public static String write(@Nullable Object item) {
        StringWriter text = new StringWriter();
        try {
            write(item, new JsonWriter(text));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return HIGH_CONTROL
                .matcher(text.toString())
                .replaceAll(
                        found -> Matcher.quoteReplacement(escape(found.group().charAt(0))));
    }

    /** Returns maps, lists, strings and nulls. Numbers stay text, so that they keep every digit. */
    static @Nullable Object read(String text) {
        JsonReader in = new JsonReader(new StringReader(text));
        in.setStrictness(Strictness.STRICT);
        try {
            Object item = read(in);
            if (in.peek() != JsonToken.END_DOCUMENT) {
                throw new MalformedJsonException("More follows the first value.");
            }
            return item;
        } catch (IOException e) {
            throw new IllegalArgumentException(
                    TextForm.quote(text) + " is not JSON, as in [1,2] or {\"name\":\"text\"}", e);
        }
    }

    /** A character as JSON and Java source escape it. */
    static String escape(char character) {
        return "\\u" + HexFormat.of().toHexDigits(character);
    }

    private static void write(@Nullable Object item, JsonWriter out) throws IOException {
        if (item instanceof Map<?, ?> members) {
            out.beginObject();
            for (Map.Entry<?, ?> member : members.entrySet()) {
                write(member.getValue(), out.name(String.valueOf(member.getKey())));
            }
            out.endObject();
        } else if (item instanceof List<?> elements) {
            out.beginArray();
            for (Object element : elements) {
                write(element, out);
            }
            out.endArray();
        } else if (item instanceof Pair<?, ?> pair) {
            write(List.of(pair.first(), pair.second()), out);
        } else if (item == null) {
            out.nullValue();
        } else {
            String text = CellType.text(item);
            boolean isNumber = item instanceof Number
                    && text.length() <= MAX_DIGITS
                    && Character.isDigit(text.charAt(text.length() - 1));
            if (isNumber || item instanceof Boolean) {
                out.jsonValue(text);
            } else {
                out.value(text);
            }
        }
    }

    private static @Nullable Object read(JsonReader in) throws IOException {
        return switch (in.peek()) {
            case BEGIN_OBJECT -> readMembers(in);
            case BEGIN_ARRAY -> {
                List<@Nullable Object> elements = new ArrayList<>();
                in.beginArray();
                while (in.hasNext()) {
                    elements.add(read(in));
                }
                in.endArray();
                yield elements;
            }
            case NULL -> {
                in.nextNull();
                yield null;
            }
            case BOOLEAN -> String.valueOf(in.nextBoolean());
            default -> in.nextString();
        };
    }

    private static Map<String, @Nullable Object> readMembers(JsonReader in) throws IOException {
        Map<String, @Nullable Object> members = new LinkedHashMap<>();
        in.beginObject();
        while (in.hasNext()) {
            String name = in.nextName();
            if (members.containsKey(name)) {
                throw new IllegalArgumentException("the JSON has " + TextForm.quote(name) + " twice");
            }
            members.put(name, read(in));
        }
        in.endObject();
        return members;
    }
}
