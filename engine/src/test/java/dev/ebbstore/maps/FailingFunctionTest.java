package dev.ebbstore.maps;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.ebbstore.Aggregate;
import dev.ebbstore.Codecs;
import dev.ebbstore.LongMap;
import dev.ebbstore.OrderedMap;
import dev.ebbstore.Store;
import dev.ebbstore.Transaction;
import dev.ebbstore.WriteConflictException;
import dev.ebbstore.WriterMode;
import dev.ebbstore.testing.Stores;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A function that throws while it decides on one entry has changed nothing, so its transaction can go on. */
class FailingFunctionTest {
    @RegisterExtension
    final Stores stores = new Stores();

    @ParameterizedTest
    @EnumSource
    void theRestOfTheTransactionCommits(WriterMode mode) {
        Store store = stores.open(builder -> builder.writerMode(mode));
        LongMap numbers = store.longMap("numbers", Aggregate.MAX);
        OrderedMap<Long, Long> typed = store.map("typed", Codecs.LONG, Codecs.LONG);
        store.write(tx -> {
            numbers.put(tx, 0, Long.MAX_VALUE);
            typed.put(tx, 0L, Long.MAX_VALUE);
        });
        List<Consumer<Transaction>> calls = List.of(
                tx -> numbers.merge(tx, 0, 1, Math::addExact),
                tx -> typed.merge(tx, 0L, 1L, Math::addExact),
                tx -> typed.compute(tx, 0L, (key, old) -> Math.incrementExact(old)),
                tx -> typed.asMap(tx).merge(0L, 1L, Math::addExact));
        for (Consumer<Transaction> call : calls) {
            store.write(tx -> {
                assertThatThrownBy(() -> call.accept(tx)).isInstanceOf(ArithmeticException.class);
                numbers.merge(tx, 1, 1, Long::sum);
                assertThatThrownBy(() -> call.accept(tx)).isInstanceOf(ArithmeticException.class);
                typed.merge(tx, 1L, 1L, Long::sum);
            });
        }
        Map<Long, Long> expected = Map.of(0L, Long.MAX_VALUE, 1L, (long) calls.size());
        assertThat(numbers.asConcurrentMap()).isEqualTo(expected);
        assertThat(typed.asConcurrentMap()).isEqualTo(expected);
    }

    @Test
    void theValueThatTheFunctionSawCountsAsRead() {
        Store store = stores.open(builder -> builder.writerMode(WriterMode.CONCURRENT));
        LongMap map = store.longMap("map");
        store.write(tx -> map.put(tx, 0, Long.MAX_VALUE));
        try (Transaction tx = store.begin()) {
            assertThatThrownBy(() -> map.merge(tx, 0, 1, Math::addExact)).isInstanceOf(ArithmeticException.class);
            map.put(tx, 1, 1);
            store.write(other -> map.put(other, 0, 0));
            assertThatThrownBy(tx::commit).isInstanceOf(WriteConflictException.class);
        }
    }
}
