package dev.ebbstore;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Opens stores for a test. Afterwards it verifies each, closes it, and checks that all its memory has gone. */
final class Stores implements AfterEachCallback {
    private final List<Store> opened = new ArrayList<>();

    Store open() {
        return open(builder -> builder);
    }

    Store open(UnaryOperator<Store.Builder> settings) {
        return watch(settings.apply(Store.builder()).open());
    }

    /** Adds a store that was opened some other way. */
    Store watch(Store store) {
        opened.add(store);
        return store;
    }

    @Override
    public void afterEach(ExtensionContext context) {
        List<Store> stores = List.copyOf(opened);
        opened.clear();
        stores.forEach(Stores::verifyAndClose);
    }

    static void verifyAndClose(Store store) {
        try (store) {
            if (store.engine.heap.reservedBytes() > 0) {
                store.verify();
            }
        }
        assertThat(store.engine.heap.reservedBytes())
                .as("bytes kept by a view left open")
                .isZero();
    }
}
