package dev.ebbstore.internal.index;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.ebbstore.Internals;
import dev.ebbstore.LongMap;
import dev.ebbstore.Store;
import dev.ebbstore.StoreException;
import dev.ebbstore.internal.access.Access;
import dev.ebbstore.testing.Stores;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class IndexLayoutTest {
    @RegisterExtension
    final Stores stores = new Stores();

    @Test
    void aTermListThatOverrunsIsCalledDamaged() {
        Store store = stores.open();
        LongMap list = store.longMap("list");
        store.write(tx -> {
            list.put(tx, 0, -1);
            try (Access access = Internals.of(tx).enter()) {
                assertThatThrownBy(
                                () -> IndexLayout.readTerms(Internals.of(list).tree, access.root(Internals.of(list))))
                        .isInstanceOf(StoreException.class)
                        .hasMessageContaining("term list is damaged");
            }
        });
    }
}
