package dev.ebbstore.cli.map;

import dev.ebbstore.cli.form.Forms;
import dev.ebbstore.cli.form.PairForm;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The names of codecs and aggregates, as a user types them. A program may define one of any name, so a name that is not
 * built in can be a mistake or be meant. The prefix {@code custom:} says that it is meant.
 */
final class TypeNames {
    static final String CUSTOM = "custom:";
    static final String CODECS = "string, long, int, double, uuid, instant, bytes and pair(A,B)";
    static final String AGGREGATES = "sum, min and max";

    private static final Map<String, String> CODEC_SYNONYMS = Map.of(
            "integer", "int", "int32", "int", "int64", "long", "float64", "double", "str", "string", "text", "string");

    private static final Set<String> BUILT_IN_AGGREGATES = Set.of("sum", "min", "max");

    /** Synonyms, and what no function of two values can compute. */
    private static final Set<String> MISTAKEN_AGGREGATES =
            Set.of("minimum", "maximum", "none", "avg", "average", "mean", "median", "count");

    private TypeNames() {}

    /** The codec's name as a checkpoint has it. */
    static String codec(String typed) {
        return mapParts(typed, TypeNames::withoutPrefix);
    }

    static String withoutPrefix(String typed) {
        return typed.startsWith(CUSTOM) ? typed.substring(CUSTOM.length()) : typed;
    }

    /** The codec itself, or the parts of a pair, as far as they are neither built in nor marked as custom. */
    static List<String> unknownCodecs(String typed, Forms forms) {
        List<String> parts = PairForm.parts(typed);
        if (parts.isEmpty()) {
            return isUnknownCodec(typed, forms) ? List.of(typed) : List.of();
        }
        List<String> unknown = new ArrayList<>();
        parts.forEach(part -> unknown.addAll(unknownCodecs(part, forms)));
        return unknown;
    }

    /** The codec's name with {@code long} in place of each unknown part. */
    static String withLongsForUnknown(String typed, Forms forms) {
        return mapParts(typed, part -> isUnknownCodec(part, forms) ? "long" : withoutPrefix(part));
    }

    /** The built-in codec that an unknown name plainly stands for, or null. */
    static @Nullable String codecMeantBy(String unknown) {
        String plain = plain(unknown);
        return Forms.PLAIN.knows(plain) ? plain : CODEC_SYNONYMS.get(plain);
    }

    static boolean isUnknownAggregate(String typed) {
        return !typed.startsWith(CUSTOM) && !BUILT_IN_AGGREGATES.contains(typed);
    }

    static boolean isMistakenAggregate(String unknown) {
        return BUILT_IN_AGGREGATES.contains(plain(unknown)) || MISTAKEN_AGGREGATES.contains(plain(unknown));
    }

    private static boolean isUnknownCodec(String part, Forms forms) {
        return !part.startsWith(CUSTOM) && !(forms == Forms.HEX ? Forms.PLAIN : forms).knows(part);
    }

    private static String mapParts(String typed, UnaryOperator<String> change) {
        List<String> parts = PairForm.parts(typed);
        return parts.isEmpty()
                ? change.apply(typed)
                : "pair(" + mapParts(parts.get(0), change) + "," + mapParts(parts.get(1), change) + ")";
    }

    private static String plain(String name) {
        return name.replaceAll("\\s", "").toLowerCase(Locale.ROOT);
    }
}
