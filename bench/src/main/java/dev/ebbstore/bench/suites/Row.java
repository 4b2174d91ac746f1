package dev.ebbstore.bench.suites;

import dev.ebbstore.bench.harness.Measurement;
import dev.ebbstore.bench.peers.PeerKind;
import java.util.EnumSet;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One kind of work.
 *
 * @param id the name in filters, tables and JSON
 * @param able the stores that can do it
 * @param usual the stores that do it when none is named
 * @param standard whether it runs when no row is named
 * @param peersFrom the row whose other stores this one is compared with, if it has none of its own
 */
public record Row(
        String id,
        String description,
        Kind kind,
        Set<PeerKind> able,
        Set<PeerKind> usual,
        boolean standard,
        @Nullable String peersFrom) {
    /** What a row's figures are. */
    public enum Kind {
        /** Nanoseconds per operation. */
        TIME,
        /** Nanoseconds per operation of two ways to use Ebbstore, in alternating rounds. The second is the plain way. */
        PAIR,
        /** Bytes per entry. */
        SIZE,
        /** A reader's tail, in nanoseconds. */
        LATENCY
    }

    private static final Set<PeerKind> OURS = Set.of(PeerKind.EBBSTORE);

    /** Starts a standard row that runs in Ebbstore's JVM only. */
    static Row of(Kind kind, String id, String description) {
        return new Row(id, description, kind, OURS, OURS, true, null);
    }

    static Row timed(String id, String description) {
        return of(Kind.TIME, id, description);
    }

    /** Opens the row to the stand-alone stores that pass a test. Ebbstore and the given others run it when none is named. */
    Row on(Predicate<PeerKind> test, PeerKind... others) {
        Set<PeerKind> passing = Stream.of(PeerKind.values())
                .filter(PeerKind::hasLongs)
                .filter(test)
                .collect(Collectors.toUnmodifiableSet());
        return new Row(id, description, kind, passing, EnumSet.of(PeerKind.EBBSTORE, others), standard, peersFrom);
    }

    /** Gives the row to exactly these stores. */
    Row onlyOn(Set<PeerKind> peers) {
        return new Row(id, description, kind, peers, peers, standard, peersFrom);
    }

    /** As {@link #on}, for work that every store can do. */
    Row onAny(PeerKind... others) {
        return on(peer -> true, others);
    }

    /** Leaves the row out unless it is named. */
    Row onRequest() {
        return standardIf(false);
    }

    Row standardIf(boolean condition) {
        return new Row(id, description, kind, able, usual, condition, peersFrom);
    }

    Row againstPeersOf(String otherId) {
        return new Row(id, description, kind, able, usual, standard, otherId);
    }

    /** Returns a result's cost with this row's unit. */
    public String format(Measurement result) {
        return result.costWithInterval().format(kind == Kind.SIZE ? " B" : " ns");
    }
}
