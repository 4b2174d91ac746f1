package dev.ebbstore.codecs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.ebbstore.Codec;
import dev.ebbstore.Codecs;
import dev.ebbstore.Pair;
import dev.ebbstore.Store;
import dev.ebbstore.testing.Stores;
import java.time.Month;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Which changes of a class open its map, and what is said about the others. */
class EvolvingTest {
    @RegisterExtension
    final Stores stores = new Stores();

    private final Store store = stores.open();

    enum State {
        OPEN,
        PAID
    }

    enum MoreStates {
        REFUNDED,
        PAID,
        OPEN
    }

    record User(String name, int age) {}

    @Test
    void whatAnEntryLacksIsEmptyNullZeroOrFalse() {
        record Wide(
                boolean z,
                long l,
                Integer box,
                String text,
                State state,
                User user,
                List<String> list,
                Set<String> set,
                Map<String, String> map,
                Optional<String> optional,
                int[] ints,
                byte[] bytes,
                String name) {}
        record Name(String name) {}
        open(Name.class).put(1L, new Name("Ann"));
        assertThat(open(Wide.class).get(1L))
                .usingRecursiveComparison()
                .isEqualTo(new Wide(
                        false,
                        0,
                        null,
                        null,
                        null,
                        null,
                        List.of(),
                        Set.of(),
                        Map.of(),
                        Optional.empty(),
                        new int[0],
                        new byte[0],
                        "Ann"));
    }

    @Test
    void aRollbackKeepsWhatItDoesNotRewriteAndFailsOnlyAtAnUnknownConstant() {
        record Old(State state) {}
        record New(String note, MoreStates state) {}
        open(Old.class);
        open(New.class)
                .putAll(Map.of(
                        1L,
                        new New("kept", MoreStates.PAID),
                        2L,
                        new New("lost", MoreStates.PAID),
                        3L,
                        new New("", MoreStates.REFUNDED)));
        Map<Long, Old> old = open(Old.class);
        assertThat(old.get(1L)).isEqualTo(new Old(State.PAID));
        assertThatIllegalArgumentException()
                .isThrownBy(() -> old.get(3L))
                .withMessageContainingAll("REFUNDED", "Old.state");
        old.put(2L, new Old(State.OPEN));
        assertThat(open(New.class).values())
                .containsExactly(
                        new New("kept", MoreStates.PAID),
                        new New(null, MoreStates.OPEN),
                        new New("", MoreStates.REFUNDED));
    }

    @Test
    void aChangedTypeIsRefusedAtAnyDepthEvenAfterItsComponentWasDropped() {
        record Longer(String name, long age) {}
        record Team(Map<String, List<User>> users) {}
        record LongerTeam(Map<String, List<Longer>> users) {}
        record Nobody() {}
        open(Team.class);
        assertRefused(LongerTeam.class, "value.users.value.age was int and is now long", "Store.convertMap");
        open(Nobody.class);
        assertRefused(LongerTeam.class, "age was int and is now long");
    }

    @Test
    void aPrimitiveMayBecomeItsBoxAndANullThenFailsAlone() {
        record Boxed(String name, Integer age) {}
        record Unboxed(int age) {}
        open(User.class).put(1L, new User("Ann", 41));
        open(Boxed.class).putAll(Map.of(2L, new Boxed("Bob", 7), 3L, new Boxed("Cy", null)));
        assertThat(open(Boxed.class).get(1L)).isEqualTo(new Boxed("Ann", 41));
        assertThat(open(User.class).get(2L)).isEqualTo(new User("Bob", 7));
        assertThatIllegalArgumentException()
                .isThrownBy(() -> open(User.class).get(3L))
                .withMessageContaining("null for User.age");
        assertRefused(Unboxed.class, "value.age was int? and is now int");
    }

    @Test
    void whatLooksLikeARenameIsRefusedUntilAClassHasHadBoth() {
        record Renamed(String fullName, int age) {}
        record Both(String name, String fullName, int age) {}
        record Unrelated(String fullName, List<String> tags) {}
        open(User.class).put(1L, new User("Ann", 41));
        assertRefused(Renamed.class, "value.name is gone and value.fullName is new", "Store.convertMap", "has both");
        open(Both.class);
        assertThat(open(Renamed.class).get(1L)).isEqualTo(new Renamed(null, 41));
        assertThat(open(Unrelated.class).get(1L)).isEqualTo(new Unrelated(null, List.of()));
    }

    @Test
    void aRenamedConstantIsRefused() {
        enum Settled {
            OPEN,
            SETTLED
        }
        record Old(List<State> states) {}
        record New(List<Settled> states) {}
        open(Old.class);
        assertRefused(New.class, "value.states.PAID is gone and value.states.SETTLED is new");
    }

    @Test
    void itTakesOverAMapOfFixedRecordsAndKeepsWhatItsClassLacks() {
        record Aged(int age, List<String> tags) {}
        record Retyped(String name, String age) {}
        store.map("map", Codecs.LONG, Codecs.record(User.class))
                .asConcurrentMap()
                .put(1L, new User("Ann", 41));
        assertThatIllegalArgumentException()
                .isThrownBy(() -> store.map("map", Codecs.LONG, Codecs.record(Aged.class)))
                .withMessageContaining("Codecs.evolving");
        assertRefused(Retyped.class, "value.age was int and is now string");
        assertThat(open(Aged.class).get(1L)).isEqualTo(new Aged(41, List.of()));
        assertThat(open(User.class).get(1L)).isEqualTo(new User("Ann", 41));
        assertThatIllegalArgumentException()
                .isThrownBy(() -> store.map("map", Codecs.LONG, Codecs.record(User.class)))
                .withMessageContaining("Codecs.evolving");
    }

    @Test
    void itTakesOverAMapWhoseNameWasTooLongToListAllConstants() {
        record Old(Character.UnicodeScript script, Month month) {}
        record New(Month month, Character.UnicodeScript script, int added) {}
        record Blind(Month month) {}
        assertThat(Codecs.record(Old.class).name()).contains("#");
        store.map("map", Codecs.LONG, Codecs.record(Old.class))
                .asConcurrentMap()
                .put(1L, new Old(Character.UnicodeScript.UNKNOWN, Month.MAY));
        assertRefused(Blind.class, "too long to list all its members", "the class as it was");
        assertThat(open(New.class).get(1L)).isEqualTo(new New(Month.MAY, Character.UnicodeScript.UNKNOWN, 0));
    }

    /** Kotlin compiles a list of an open type to a wildcard, and checks components that are not nullable. */
    @Test
    void itTakesWildcardsAndExplainsAConstructorThatRefusesNull() {
        record Strict(String name, int age, String email, List<? extends User> friends) {
            Strict {
                Objects.requireNonNull(email);
            }
        }
        open(User.class).put(1L, new User("Ann", 41));
        Strict bob = new Strict("Bob", 7, "", List.of(new User(null, 1)));
        open(Strict.class).put(2L, bob);
        assertThat(open(Strict.class).get(2L)).isEqualTo(bob);
        assertThatIllegalArgumentException()
                .isThrownBy(() -> open(Strict.class).get(1L))
                .withMessageContainingAll("Strict", "without [email, friends]");
    }

    @Test
    void keysOfAMapThatBecomeEqualAreNotMerged() {
        record Name(String name) {}
        record Old(Map<User, Long> scores) {}
        record New(Map<Name, Long> scores) {}
        open(Old.class).put(1L, new Old(Map.of(new User("Ann", 1), 1L, new User("Ann", 2), 2L)));
        assertThatIllegalArgumentException()
                .isThrownBy(() -> open(New.class).get(1L))
                .withMessageContaining("Two keys of New.scores");
    }

    @Test
    void classesThatCannotBeStoredAreRefusedAtOnce() {
        record Dated(List<Date> dates) {}
        record Node(List<Node> children) {}
        record Growing<T>(Growing<List<T>> next) {}
        record Seed(Growing<String> first) {}
        record Twice<T>(T a, T b) {}
        record Sixteen<T>(Twice<Twice<Twice<Twice<T>>>> all) {}
        record Huge(Sixteen<Sixteen<Sixteen<Sixteen<Sixteen<Sixteen<Sixteen<Sixteen<String>>>>>>>> all) {}
        assertRefused(Dated.class, "Dated.dates has the type java.util.Date");
        assertRefused(Node.class, "contain itself");
        assertRefused(Seed.class, "more than 64 deep");
        assertRefused(Huge.class, "more than 65536 characters");
        assertRefused(String.class, "needs a record class or a sealed interface");
    }

    @Test
    void itServesOnlyForWholeValues() {
        Codec<User> codec = Codecs.evolving(User.class);
        for (Runnable misuse : List.<Runnable>of(
                () -> store.map("map", codec, Codecs.LONG),
                () -> Codecs.pair(Codecs.LONG, codec),
                () -> Codecs.reversed(codec),
                () -> Codecs.<User, Pair<User, User>>mapped(
                        "twins", codec, user -> new Pair<>(user, user), Pair::first))) {
            assertThatIllegalArgumentException()
                    .isThrownBy(misuse::run)
                    .withMessageContaining("Use Codecs.record there");
        }
    }

    @Test
    void onlyANewShapeNeedsAWrite() {
        record Name(String name) {}
        open(User.class);
        long version = store.read(now -> now.version());
        open(User.class);
        assertThat((long) store.read(now -> now.version())).isEqualTo(version);
        store.write(tx -> assertThatIllegalStateException()
                .isThrownBy(() -> open(Name.class))
                .withMessageContaining("before the transaction"));
        open(Name.class);
        store.write(tx -> open(User.class));
    }

    private <R> Map<Long, R> open(Class<R> type) {
        return store.map("map", Codecs.LONG, Codecs.evolving(type)).asConcurrentMap();
    }

    private void assertRefused(Class<?> type, String... words) {
        long version = store.read(now -> now.version());
        assertThatIllegalArgumentException().isThrownBy(() -> open(type)).withMessageContainingAll(words);
        assertThat((long) store.read(now -> now.version())).isEqualTo(version);
    }
}
