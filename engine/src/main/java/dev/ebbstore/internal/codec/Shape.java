package dev.ebbstore.internal.codec;

import dev.ebbstore.internal.io.BigEndian;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.StringJoiner;
import java.util.regex.Pattern;

/**
 * A stored type without its Java classes, such as {@code record(id:long,tags:list(string))}. That text is kept with
 * maps, so its grammar never changes. Immutable.
 *
 * @param kind what sort of type it is
 * @param names a record's components, an enum's constants, a sealed type's cases, or the one name of a scalar
 * @param parts the types of the components or cases, or of what a collection holds
 */
public record Shape(Kind kind, List<String> names, List<Shape> parts) {
    /** Counts records, sealed types and collections alike. */
    static final int MAX_DEPTH = 64;

    static final int MAX_LENGTH = 1 << 16;
    static final int FINGERPRINT_BYTES = 3;

    private static final String NULLABLE = "?";
    private static final Pattern MEMBER = Pattern.compile("[^(),:#]+");

    /** The sorts of type. Those from {@link #ENUM} on are written with their own name in lower case. */
    public enum Kind {
        SCALAR,
        /** A primitive that may be null. */
        BOX,
        ENUM,
        RECORD,
        SEALED,
        LIST,
        SET,
        MAP,
        OPTIONAL,
        ARRAY;

        final String label = name().toLowerCase(Locale.ROOT);
    }

    static Shape of(Scalar scalar, boolean isBox) {
        return new Shape(isBox ? Kind.BOX : Kind.SCALAR, List.of(scalar.label), List.of());
    }

    /** Whether the grammar can hold this name of a component, a constant or a case. */
    static boolean isMemberName(String name) {
        return MEMBER.matcher(name).matches();
    }

    /**
     * Reads what {@link #toString} wrote, or a name of {@link RecordCodec}. There an enum may be cut, and its last
     * constant is then the digest. Throws {@link IllegalArgumentException} for any other text.
     */
    static Shape parse(String text) {
        if (text.length() > MAX_LENGTH) {
            throw new IllegalArgumentException("A shape may have at most " + MAX_LENGTH + " characters.");
        }
        Shape shape = parse(text, 0);
        if (!shape.toString().equals(text)) {
            throw malformed(text);
        }
        return shape;
    }

    Scalar scalar() {
        return Scalar.named(names.get(0));
    }

    boolean isScalar() {
        return kind == Kind.SCALAR || kind == Kind.BOX;
    }

    boolean isPrimitive() {
        return kind == Kind.SCALAR && scalar().type.isPrimitive();
    }

    /** What a list, a set, an optional or an array holds. */
    Shape element() {
        return parts.get(0);
    }

    /** The number that begins each value of this shape. It depends on nothing but the shape. */
    public int fingerprint() {
        int first = (int) BigEndian.INT.get(RecordNames.sha256(toString()), 0);
        return first >>> (Integer.SIZE - FINGERPRINT_BYTES * Byte.SIZE);
    }

    @Override
    public String toString() {
        if (isScalar()) {
            return names.get(0) + (kind == Kind.BOX ? NULLABLE : "");
        }
        StringJoiner text = new StringJoiner(",", kind.label + "(", ")");
        for (int i = 0; i < Math.max(names.size(), parts.size()); i++) {
            text.add(parts.isEmpty() ? names.get(i) : (names.isEmpty() ? "" : names.get(i) + ":") + parts.get(i));
        }
        return text.toString();
    }

    private static Shape parse(String text, int depth) {
        if (!text.endsWith(")")) {
            boolean isBox = text.endsWith(NULLABLE);
            Scalar scalar = Scalar.named(isBox ? text.substring(0, text.length() - 1) : text);
            return of(scalar, isBox && scalar.type.isPrimitive());
        }
        if (depth == MAX_DEPTH) {
            throw new IllegalArgumentException("A shape may nest at most " + MAX_DEPTH + " deep.");
        }
        Term term = Term.of(text);
        Kind kind = List.of(Kind.values()).stream()
                .filter(each -> each.label.equals(term.kind()))
                .findFirst()
                .orElseThrow(() -> malformed(text));
        if (kind == Kind.RECORD && term.isCut()) {
            throw new IllegalArgumentException("The record has too many components for its name to list them all.");
        }
        List<String> names = new ArrayList<>();
        List<Shape> parts = new ArrayList<>();
        if (kind == Kind.ENUM) {
            names.addAll(term.items());
        } else if (kind == Kind.RECORD || kind == Kind.SEALED) {
            term.members().forEach((name, type) -> {
                names.add(name);
                parts.add(parse(type, depth + 1));
            });
        } else {
            term.items().forEach(type -> parts.add(parse(type, depth + 1)));
        }
        Shape shape = new Shape(kind, List.copyOf(names), List.copyOf(parts));
        if (!shape.isWellFormed()) {
            throw malformed(text);
        }
        return shape;
    }

    private boolean isWellFormed() {
        return switch (kind) {
            case SCALAR, BOX -> false;
            case ENUM -> Set.copyOf(names).size() == names.size();
            case RECORD -> true;
            case SEALED -> parts.stream().allMatch(part -> part.kind == Kind.RECORD);
            case LIST, SET, OPTIONAL -> parts.size() == 1;
            case MAP -> parts.size() == 2;
            case ARRAY ->
                parts.size() == 1 && element().isPrimitive() && element().scalar() != Scalar.BYTE;
        };
    }

    private static IllegalArgumentException malformed(String text) {
        return new IllegalArgumentException("\"" + text + "\" is no shape of a record.");
    }
}
