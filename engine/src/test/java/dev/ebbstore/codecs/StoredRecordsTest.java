package dev.ebbstore.codecs;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ebbstore.Codec;
import dev.ebbstore.Codecs;
import dev.ebbstore.Store;
import dev.ebbstore.StreamReplication;
import dev.ebbstore.testing.Stores;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Maps of records that earlier builds stored. The files are kept for good, and are never written again. */
class StoredRecordsTest {
    private static final Codec<Id> IDS = Codecs.record(Id.class);
    private static final Id FIRST = new Id("Ann", LocalDate.of(2026, 1, 31));
    private static final Id SECOND = new Id("Bob", LocalDate.of(2026, 2, 1));
    private static final List<Line> LINES = List.of(new Line("tea", new BigDecimal("2.50")));

    @RegisterExtension
    final Stores stores = new Stores();

    enum State {
        OPEN,
        PAID
    }

    record Id(String customer, LocalDate day) {}

    record Line(String item, BigDecimal price) {}

    record Order(State state, List<Line> lines, Optional<String> note) {}

    record Tagged(Map<String, Integer> tags, List<Line> lines, State state) {}

    @Test
    void aCheckpointOfFormatTwoOpensWithEitherCodec() throws IOException {
        Store store;
        try (InputStream file = Store.class.getResourceAsStream("records-format-2.ebb")) {
            store = stores.watch(Store.builder().restore(file));
        }
        assertThat(store.map("orders", IDS, Codecs.record(Order.class)).asConcurrentMap())
                .isEqualTo(Map.of(FIRST, new Order(State.PAID, LINES, Optional.of("é"))));
        assertThat(store.map("orders", IDS, Codecs.evolving(Tagged.class)).asConcurrentMap())
                .isEqualTo(Map.of(FIRST, new Tagged(Map.of(), LINES, State.PAID)));
    }

    @Test
    void aMapOfTwoShapesOpensWithEitherClass() throws IOException {
        Store store = stores.open();
        try (InputStream message = Store.class.getResourceAsStream("evolving.message")) {
            StreamReplication.apply(message, store, StreamReplication.NO_VERSION);
        }
        assertThat(store.map("orders", IDS, Codecs.evolving(Order.class)).asConcurrentMap())
                .isEqualTo(Map.of(
                        FIRST,
                        new Order(State.PAID, LINES, Optional.of("é")),
                        SECOND,
                        new Order(null, List.of(), Optional.empty())));
        assertThat(store.map("orders", IDS, Codecs.evolving(Tagged.class)).asConcurrentMap())
                .isEqualTo(Map.of(
                        FIRST,
                        new Tagged(Map.of(), LINES, State.PAID),
                        SECOND,
                        new Tagged(Map.of("gift", 1), List.of(), null)));
    }
}
