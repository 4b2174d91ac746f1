package dev.ebbstore.internal.map;

import dev.ebbstore.internal.view.ClientViews;
import dev.ebbstore.internal.view.View;
import dev.ebbstore.internal.view.Views;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A write whose body has a result. If the body runs again after a conflict, only its last result counts. */
public final class Updates<T extends @Nullable Object> implements Consumer<View> {
    private final Function<View, T> body;

    @SuppressWarnings("NullAway.Init") // A write that returns has run its body.
    private T result;

    private Updates(Function<View, T> body) {
        this.body = body;
    }

    public static <T extends @Nullable Object> T run(Views views, Object store, Function<View, T> body) {
        Updates<T> update = new Updates<>(body);
        views.write(store, update);
        return update.result;
    }

    public static <T extends @Nullable Object> T runThrough(Views views, ClientViews client, Function<View, T> body) {
        Updates<T> update = new Updates<>(body);
        views.writeThrough(client, update);
        return update.result;
    }

    @Override
    public void accept(View tx) {
        result = body.apply(tx);
    }
}
