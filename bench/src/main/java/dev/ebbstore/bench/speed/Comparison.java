package dev.ebbstore.bench.speed;

import dev.ebbstore.bench.harness.Estimate;
import dev.ebbstore.bench.harness.Measurement;
import dev.ebbstore.bench.harness.Uncertain;
import dev.ebbstore.bench.peers.PeerKind;
import dev.ebbstore.bench.suites.Row;
import dev.ebbstore.bench.suites.Suites;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The results of one row at one size.
 *
 * @param ours Ebbstore's result, if it ran
 * @param others those of the other stores, or of the plain way
 */
record Comparison(Row row, int entries, @Nullable Measurement ours, List<Measurement> others) {
    static final String OURS = PeerKind.EBBSTORE.label();

    /** Groups the measurements of one run, in the order of the rows. */
    static List<Comparison> of(List<Measurement> measurements) {
        List<Comparison> comparisons = new ArrayList<>();
        for (Row row : Suites.rows()) {
            measurements.stream()
                    .filter(result -> result.row().equals(row.id()))
                    .map(Measurement::entries)
                    .distinct()
                    .forEach(entries -> comparisons.add(of(row, entries, measurements)));
        }
        return comparisons;
    }

    private static Comparison of(Row row, int entries, List<Measurement> measurements) {
        String peersRow = Objects.requireNonNullElse(row.peersFrom(), row.id());
        Measurement ours = null;
        List<Measurement> others = new ArrayList<>();
        for (Measurement result : measurements) {
            boolean isOurs = result.subject().equals(OURS);
            if (result.entries() == entries && result.row().equals(isOurs ? row.id() : peersRow)) {
                if (isOurs) {
                    ours = result;
                } else {
                    others.add(result);
                }
            }
        }
        return new Comparison(row, entries, ours, others);
    }

    /** Returns every result, Ebbstore's first. */
    List<Measurement> results() {
        return Stream.concat(Stream.ofNullable(ours), others.stream()).toList();
    }

    /** Returns another subject's cost divided by Ebbstore's. */
    Optional<Uncertain> ratio(Measurement other) {
        return Optional.ofNullable(ours)
                .filter(own -> !own.equals(other))
                .map(own -> row.kind() == Row.Kind.PAIR
                        ? new Estimate(
                                other.over(own).value(),
                                Estimate.pairedRatio(other.rounds(), own.rounds())
                                        .error())
                        : other.over(own));
    }

    /** Returns that ratio in each run of a row whose two ways took turns. */
    List<Double> ratioByRun(Measurement plain) {
        List<Double> own = Objects.requireNonNull(ours).rounds();
        return IntStream.range(0, own.size())
                .mapToObj(run -> plain.rounds().get(run) / own.get(run))
                .toList();
    }
}
