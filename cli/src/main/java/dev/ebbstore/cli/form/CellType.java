package dev.ebbstore.cli.form;

import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * One component of a record as a cell, to and from the forms of {@code Codecs.untyped}. A type with parts is JSON.
 *
 * @param kind the type's name without its parts, such as {@code long} or {@code list}
 * @param isOptional whether it stands in an optional
 * @param isNullable whether a cell without text and quotes is null
 */
record CellType(String kind, boolean isOptional, boolean isNullable) {
    private static final Set<String> WITH_PARTS = Set.of("record", "sealed", "list", "set", "map", "array", "optional");
    private static final Set<String> NUMBERS =
            Set.of("byte", "short", "int", "long", "biginteger", "float", "double", "decimal");

    /** An optional that is itself null is written {}. A string that looks so gets one more backslash before it. */
    private static final Pattern LIKE_NULL_OPTIONAL = Pattern.compile("\\\\*+\\{}");

    static CellType of(CodecName type, boolean isEvolving) {
        boolean isOptional = type.is("optional");
        String kind = (isOptional ? type.item(0) : type).kind().replace("?", "");
        return new CellType(kind, isOptional, isOptional || isEvolving);
    }

    /** The text of a value that has no parts. */
    static String text(Object item) {
        if (item instanceof byte[] bytes) {
            return HexFormat.of().formatHex(bytes);
        } else if (item instanceof Character character && Character.isSurrogate(character)) {
            return JsonText.escape(character);
        }
        return item instanceof Double number ? DoubleText.print(number) : item.toString();
    }

    boolean isNumber() {
        return NUMBERS.contains(kind);
    }

    @Nullable
    String print(@Nullable Object item) {
        if (item == null) {
            return null;
        } else if (item instanceof Map || item instanceof List) {
            return JsonText.write(item);
        }
        String text = text(item);
        return isOptional && LIKE_NULL_OPTIONAL.matcher(text).matches() ? "\\" + text : text;
    }

    /** Takes the spellings that a whole key or value of the type may have. The codec checks what remains text. */
    @Nullable
    Object parse(@Nullable String cell) {
        boolean mayBeEmpty = kind.equals("string") || kind.equals("bytes");
        if (cell == null) {
            return mayBeEmpty && !isNullable ? "" : null;
        } else if (isOptional && LIKE_NULL_OPTIONAL.matcher(cell).matches()) {
            return cell.startsWith("\\") ? cell.substring(1) : Map.of();
        } else if (kind.equals("string") || (kind.equals("char") && !cell.isEmpty())) {
            return cell;
        }
        String text = TextForm.trim(cell);
        if (text.isEmpty()) {
            return mayBeEmpty ? text : null;
        }
        return switch (kind) {
            case "long", "int", "double", "uuid", "instant" -> TextForm.of(kind).parse(text);
            case "byte", "short", "biginteger" -> TextForm.whole(text);
            case "decimal" -> TextForm.withAsciiMinus(text);
            case "float" -> {
                Double number = TextForm.DOUBLE.parse(text);
                yield Double.isFinite(number) ? TextForm.withAsciiMinus(text) : number;
            }
            case "datetime", "offsetdatetime", "zoneddatetime" -> text.replace(' ', 'T');
            default -> WITH_PARTS.contains(kind) ? JsonText.read(text) : text;
        };
    }

    Optional<String> rounding(@Nullable String validCell) {
        return kind.equals("double") && validCell != null && parse(validCell) instanceof Double
                ? TextForm.DOUBLE.rounding(validCell)
                : Optional.empty();
    }
}
