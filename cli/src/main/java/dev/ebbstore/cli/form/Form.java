package dev.ebbstore.cli.form;

import dev.ebbstore.Codec;
import dev.ebbstore.KeyRange;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The keys or values of one codec as text. Printing and then parsing loses nothing, and neither does a trip through
 * cells. A text that does not fit is an {@link IllegalArgumentException} that says what was expected.
 */
public interface Form<T> {
    /** The codec to open a map with. */
    Codec<T> codec();

    T parse(String text);

    String print(T item);

    /** For people to read, and not for parsing. */
    default String show(T item) {
        return print(item);
    }

    /** Says how parsing a valid text changes its digits, if it does. */
    Optional<String> rounding(String validText);

    /** The leading components that a text gives, or none if it must be a whole key. */
    List<Object> leading(String text);

    /** The keys for {@code --prefix}. */
    KeyRange<T> startingWith(String text);

    /** The keys for {@code --from} or {@code --to}: one, or all with some leading components. */
    default KeyRange<T> at(String text) {
        List<Object> leading = leading(text);
        return leading.isEmpty() ? KeyRange.closed(parse(text), parse(text)) : Forms.withLeading(leading);
    }

    List<TableColumn> columns();

    /** One for each column. Only a component's can be null. */
    default List<@Nullable String> cells(T item) {
        return List.of(print(item));
    }

    /** Takes cells by {@link TableColumn#component}. One that is empty and had no quotes is null. */
    default T parse(Map<String, @Nullable String> cells) {
        return parse(Objects.requireNonNullElse(cells.get(TableColumn.WHOLE), ""));
    }

    /** As {@link #rounding(String)}, for the first cell that it concerns. */
    default Optional<String> rounding(Map<String, @Nullable String> validCells) {
        return rounding(Objects.requireNonNullElse(validCells.get(TableColumn.WHOLE), ""));
    }
}
