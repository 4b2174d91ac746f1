package dev.ebbstore.internal.codec;

import dev.ebbstore.internal.codec.Shape.Kind;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Records as maps, lists and plain values, for tools that lack their classes. The forms are those of
 * {@code Codecs.untyped}, and are the same for both stored formats. This class checks what a caller gives for them.
 */
final class Untyped {
    /** The member that names the case of a sealed type. No component has such a name. */
    static final String CASE = "#case";

    /** The member that names an entry's shape, in a map that has several. */
    static final String SHAPE = "#shape";

    private static final int SHOWN_CHARACTERS = 60;

    private Untyped() {}

    static String hex(int fingerprint) {
        return "x" + HexFormat.of().toHexDigits(fingerprint, 2 * Shape.FINGERPRINT_BYTES);
    }

    /** The form of an optional that holds something. Only within a list can an empty optional be told from none. */
    static @Nullable Object present(Shape optional, Supplier<@Nullable Object> content) {
        if (optional.element().kind() != Kind.OPTIONAL) {
            return content.get();
        }
        List<@Nullable Object> wrapped = new ArrayList<>();
        wrapped.add(content.get());
        return wrapped;
    }

    /** The inverse of {@link #present}. */
    static @Nullable Object content(Shape optional, Object given, String path) {
        if (optional.element().kind() != Kind.OPTIONAL) {
            return given;
        }
        if (given instanceof List<?> wrapped && wrapped.size() == 1) {
            return wrapped.get(0);
        }
        throw misfit(path, given, "a list of one element");
    }

    /** The components that were given, without the two members that are none. */
    static Map<String, @Nullable Object> components(Shape record, Object given, String path) {
        if (!(given instanceof Map<?, ?> members)) {
            throw misfit(path, given, "a record");
        }
        Map<String, @Nullable Object> components = new LinkedHashMap<>();
        members.forEach((name, value) -> {
            if (name instanceof String component && record.names().contains(component)) {
                components.put(component, value);
            } else if (value != null && !CASE.equals(name) && !SHAPE.equals(name)) {
                throw new IllegalArgumentException(
                        step(path, String.valueOf(name)) + " is no component; there are " + record.names());
            }
        });
        return components;
    }

    static List<?> elements(Object given, String path) {
        if (given instanceof List<?> list) {
            return list;
        }
        throw misfit(path, given, "a list");
    }

    /** The index of a constant or a case. */
    static int index(Shape shape, @Nullable Object given, String path) {
        int index = given == null ? -1 : shape.names().indexOf(given.toString());
        if (index < 0) {
            throw misfit(path, given, "one of " + shape.names());
        }
        return index;
    }

    static Object scalar(Shape shape, Object given, String path) {
        try {
            return shape.scalar().valueOf(given);
        } catch (IllegalArgumentException e) {
            boolean isTime = shape.scalar().type.getPackageName().equals("java.time");
            IllegalArgumentException misfit =
                    misfit(path, given, "a valid " + shape.scalar().label + (isTime ? " in the form of ISO 8601" : ""));
            misfit.initCause(e);
            throw misfit;
        }
    }

    static Object required(@Nullable Object given, String path) {
        if (given == null) {
            throw new IllegalArgumentException(path + " is missing, and cannot be null");
        }
        return given;
    }

    static String step(String path, String name) {
        return path.isEmpty() ? name : path + "." + name;
    }

    static IllegalArgumentException misfit(String path, @Nullable Object given, String expected) {
        String text = String.valueOf(given);
        String shown = text.length() > SHOWN_CHARACTERS ? text.substring(0, SHOWN_CHARACTERS) + "..." : text;
        return new IllegalArgumentException(path + ": \"" + shown + "\" is not " + expected);
    }
}
