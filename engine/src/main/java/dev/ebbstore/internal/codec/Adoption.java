package dev.ebbstore.internal.codec;

import dev.ebbstore.ByteSink;
import dev.ebbstore.ByteSource;
import dev.ebbstore.Codec;
import dev.ebbstore.internal.codec.Shape.Kind;
import dev.ebbstore.tree.node.Cell;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Turns the values of a map of {@link RecordCodec} into evolving ones, with every component that they have. */
public final class Adoption {
    /** The most members that are tried as new ones, in any positions, when a cut name is completed. */
    private static final int MAX_SCATTERED = 3;

    /** Bounds that search to about a second. */
    private static final int MAX_GUESSES = 100_000;

    public final Shape shape;

    private final UntypedRecord before;
    private final UntypedEvolving after;

    /**
     * The wanted shape is the opening class's. Throws {@link IllegalArgumentException} if the stored name is cut, and
     * that shape does not show what it leaves out.
     */
    public Adoption(String storedName, Shape wanted) {
        this.shape = Shape.parse(completed(storedName, wanted));
        this.before = new UntypedRecord(storedName, shape);
        this.after = new UntypedEvolving(List.of(shape));
    }

    public static boolean appliesTo(String storedName) {
        return storedName.startsWith(RecordNames.RECORD + "(");
    }

    /** Replaces a value's bytes. */
    public Cell convert(Decoder decoder, Encoder encoder, Cell value) {
        return encoder.encode(after, decoder.decode(before, value), false, value);
    }

    /** Reads the values as they are, for a store that cannot rewrite them. */
    public <T> Codec<T> reading(Codec<T> codec) {
        Codec<T> reader = Evolving.reading(codec, List.of(shape));
        return new Codec<>() {
            @Override
            public String name() {
                return codec.name();
            }

            @Override
            public void encode(T value, ByteSink out) {
                throw new IllegalStateException("The map has the bytes of Codecs.record, and its store is read-only.");
            }

            @Override
            public T decode(ByteSource in) {
                return new Decoder().decode(reader, new Encoder().encode(after, before.decode(in), false, new Cell()));
            }
        };
    }

    /** The name with all that was cut from it, at any depth. The wanted type is the one at the same path, if any. */
    private static String completed(String name, @Nullable Shape wanted) {
        if (!name.contains(RecordNames.DIGEST)) {
            return name;
        }
        Term term = Term.of(name);
        Shape same = wanted != null && wanted.kind().label.equals(term.kind()) ? wanted : null;
        List<String> items = new ArrayList<>();
        for (String item : term.isCut() ? allItems(name, term, same) : term.items()) {
            if (term.kind().equals(RecordNames.RECORD)) {
                String[] halves = item.split(":", 2);
                int index = same == null ? -1 : same.names().indexOf(halves[0]);
                Shape part = same == null || index < 0 ? null : same.parts().get(index);
                items.add(halves[0] + ":" + completed(halves[halves.length - 1], part));
            } else {
                items.add(completed(item, same == null || same.parts().isEmpty() ? null : same.element()));
            }
        }
        return term.kind() + "(" + String.join(",", items) + ")";
    }

    /** Guesses that the hidden items are the class's other members, less some new ones. The digest confirms a guess. */
    private static List<String> allItems(String name, Term term, @Nullable Shape wanted) {
        List<String> listed = term.items().subList(0, term.items().size() - 1);
        List<String> others = wanted == null
                ? List.of()
                : itemsOf(wanted).stream()
                        .filter(item -> !term.members().containsKey(item.split(":", 2)[0]))
                        .toList();
        Guesses guesses = new Guesses(name, term.kind(), listed);
        List<String> found = guesses.withoutOneRun(others);
        for (int count = 2; found == null && count <= MAX_SCATTERED; count++) {
            found = guesses.withoutAny(others, count, 0);
        }
        if (found == null) {
            throw new IllegalArgumentException("the stored name " + name + " is too long to list all its members, and"
                    + " the class does not show what they were. Open the map once with Codecs.evolving and the class as"
                    + " it was, or rewrite the entries with Store.convertMap.");
        }
        return found;
    }

    /** The members of a record or an enum, as {@link RecordCodec} would name them. */
    private static List<String> itemsOf(Shape shape) {
        return shape.kind() == Kind.ENUM
                ? shape.names()
                : IntStream.range(0, shape.names().size())
                        .mapToObj(i -> shape.names().get(i) + ":"
                                + recordName(shape.parts().get(i)))
                        .toList();
    }

    private static String recordName(Shape shape) {
        return switch (shape.kind()) {
            case SCALAR, BOX -> shape.scalar().label;
            case ENUM, RECORD -> RecordNames.of(shape.kind().label, itemsOf(shape));
            case LIST, OPTIONAL -> shape.kind().label + "(" + recordName(shape.element()) + ")";
            default -> shape.toString();
        };
    }

    /** A search for the items that give a cut name. Each method returns them, or null. */
    private static final class Guesses {
        private final String name;
        private final String kind;
        private final List<String> listed;
        private int left = MAX_GUESSES;

        Guesses(String name, String kind, List<String> listed) {
            this.name = name;
            this.kind = kind;
            this.listed = listed;
        }

        /** From the end, where members are usually added. */
        @Nullable
        List<String> withoutOneRun(List<String> others) {
            List<String> found = check(others);
            for (int end = others.size(); found == null && left > 0 && end > 0; end--) {
                for (int start = end - 1; found == null && left > 0 && start >= 0; start--) {
                    found = check(without(others, start, end));
                }
            }
            return found;
        }

        @Nullable
        List<String> withoutAny(List<String> others, int count, int from) {
            List<String> found = count == 0 ? check(others) : null;
            for (int i = from; count > 0 && found == null && left > 0 && i < others.size(); i++) {
                found = withoutAny(without(others, i, i + 1), count - 1, i);
            }
            return found;
        }

        private @Nullable List<String> check(List<String> hidden) {
            left--;
            List<String> all = new ArrayList<>(listed);
            all.addAll(hidden);
            return RecordNames.of(kind, all).equals(name) ? all : null;
        }

        private static List<String> without(List<String> items, int start, int end) {
            List<String> rest = new ArrayList<>(items);
            rest.subList(start, end).clear();
            return rest;
        }
    }
}
