package dev.ebbstore.cli.form;

import dev.ebbstore.Codec;
import dev.ebbstore.Codecs;
import dev.ebbstore.KeyRange;
import java.util.List;
import java.util.Optional;

/** A reversed codec has the text of the codec within, in one cell. */
record ReversedForm<T>(Form<T> within) implements Form<T> {
    @Override
    public Codec<T> codec() {
        return Codecs.reversed(within.codec());
    }

    @Override
    public T parse(String text) {
        return within.parse(text);
    }

    @Override
    public String print(T item) {
        return within.print(item);
    }

    @Override
    public Optional<String> rounding(String validText) {
        return within.rounding(validText);
    }

    @Override
    public List<Object> leading(String text) {
        return within.leading(text);
    }

    @Override
    public KeyRange<T> startingWith(String text) {
        return within.startingWith(text);
    }

    @Override
    public List<TableColumn> columns() {
        return List.of(TableColumn.whole(true));
    }
}
