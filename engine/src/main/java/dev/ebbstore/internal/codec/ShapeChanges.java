package dev.ebbstore.internal.codec;

import dev.ebbstore.internal.codec.Shape.Kind;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/** Compares shapes by the names of their members, and finds the changes that would misread stored entries. */
public final class ShapeChanges {
    private static final String CONVERT = "rewrite the entries with Store.convertMap";

    /** The types that two shapes have at one path, such as {@code value.lines.price}. */
    private record Match(String path, Shape stored, Shape wanted) {
        boolean isSameType() {
            if (stored.isScalar() && wanted.isScalar()) {
                return stored.scalar() == wanted.scalar();
            }
            return stored.kind() == wanted.kind()
                    && (stored.kind() != Kind.ARRAY || stored.parts().equals(wanted.parts()));
        }

        boolean hasMembers() {
            return isSameType() && !stored.isScalar();
        }

        boolean losesNull() {
            return stored.kind() == Kind.BOX && wanted.kind() == Kind.SCALAR;
        }

        List<String> gone() {
            return hasMembers() ? without(stored.names(), wanted.names()) : List.of();
        }

        List<String> added() {
            return hasMembers() ? without(wanted.names(), stored.names()) : List.of();
        }

        String describe() {
            return path + " was " + stored + " and is now " + wanted;
        }
    }

    private ShapeChanges() {}

    /**
     * Says why a new shape may not open a map, or returns the empty string if it may. Types are compared with all
     * earlier shapes, since entries of any may remain. Renames are looked for against the last one only, so that a
     * component can be dropped in one release and another added in the next.
     */
    public static String refusal(List<Shape> history, Shape wanted) {
        Set<String> retyped = new LinkedHashSet<>();
        Set<String> known = new HashSet<>();
        for (Shape stored : history) {
            for (Match match : matches(stored, wanted)) {
                if (!match.isSameType() || match.losesNull()) {
                    retyped.add(match.describe());
                }
                match.stored.names().forEach(name -> known.add(match.path + "." + name));
            }
        }
        if (!retyped.isEmpty()) {
            return String.join("; ", retyped) + ". Keep the old type, or " + CONVERT + ".";
        }
        List<String> renamed = new ArrayList<>();
        for (Match match : matches(history.get(history.size() - 1), wanted)) {
            for (String added : match.added()) {
                if (!known.contains(match.path + "." + added)) {
                    match.gone().stream()
                            .filter(gone -> couldBeRenamed(match, gone, added))
                            .limit(1)
                            .forEach(gone -> renamed.add(
                                    match.path + "." + gone + " is gone and " + match.path + "." + added + " is new"));
                }
            }
        }
        return renamed.isEmpty()
                ? ""
                : String.join("; ", renamed) + ", which looks like a rename and would hide what is stored. Keep the old"
                        + " name, or " + CONVERT + ". If they are unrelated, open the map once with a class that has"
                        + " both.";
    }

    /** Throws {@link IllegalArgumentException} if the two shapes have a member in common whose type differs. */
    public static void requireReadable(Shape stored, Shape wanted) {
        for (Match match : matches(stored, wanted)) {
            if (!match.isSameType()) {
                throw new IllegalArgumentException(
                        "Entries of another shape cannot be read: " + match.describe() + ".");
            }
        }
    }

    /** The paths of the components, constants and cases that a stored shape has and another lacks. */
    public static List<String> lacking(Shape stored, Shape wanted) {
        return matches(stored, wanted).stream()
                .flatMap(match -> match.gone().stream().map(name -> match.path + "." + name))
                .toList();
    }

    private static boolean couldBeRenamed(Match match, String gone, String added) {
        if (match.stored.kind() != Kind.RECORD) {
            return true;
        }
        // Records and enums that share no member are different types.
        return matches(member(match.stored, gone), member(match.wanted, added)).stream()
                .allMatch(inner -> inner.isSameType()
                        && (inner.stored.names().isEmpty()
                                || !Collections.disjoint(inner.stored.names(), inner.wanted.names())));
    }

    private static List<Match> matches(Shape stored, Shape wanted) {
        List<Match> matches = new ArrayList<>();
        visit(new Match("value", stored, wanted), matches::add);
        return matches;
    }

    private static void visit(Match match, Consumer<Match> visitor) {
        visitor.accept(match);
        Shape stored = match.stored;
        for (int i = 0; match.hasMembers() && i < stored.parts().size(); i++) {
            Shape part = stored.parts().get(i);
            if (stored.names().isEmpty()) {
                String step = stored.kind() != Kind.MAP ? "" : i == 0 ? ".key" : ".value";
                visit(new Match(match.path + step, part, match.wanted.parts().get(i)), visitor);
            } else if (match.wanted.names().contains(stored.names().get(i))) {
                String name = stored.names().get(i);
                visit(new Match(match.path + "." + name, part, member(match.wanted, name)), visitor);
            }
        }
    }

    private static Shape member(Shape shape, String name) {
        return shape.parts().get(shape.names().indexOf(name));
    }

    private static List<String> without(List<String> names, List<String> others) {
        Set<String> excluded = new HashSet<>(others);
        return names.stream().filter(name -> !excluded.contains(name)).toList();
    }
}
