package dev.ebbstore.bench.speed;

import dev.ebbstore.bench.harness.Estimate;
import dev.ebbstore.bench.harness.Uncertain;
import dev.ebbstore.bench.peers.PeerKind;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/** The measurements of one run, and the project's targets. A target is judged only if all that it needs was run. */
final class Scorecard {
    static final String OURS = PeerKind.EBBSTORE.label();
    static final String HEAP_WORK = "heap";
    static final String TAIL_WORK = "latency-growth";

    private static final String BY_MEDIAN = ", by the median p99.9";

    /** The GC profiler also counts what JMH itself allocates, which is about 6 KB a round. */
    private static final double JMH_BYTES_PER_ROUND = 8192;

    /** A scan's one cursor rounds to nothing. The smallest object in every operation would make 16. */
    private static final double NO_HEAP_BYTES = 0.5;

    private final List<Measurement> measurements;
    private final int roundMillis;

    /** How far a row is from what the hardware allows. */
    record Distance(String work, String description, Estimate multiple) {}

    Scorecard(List<Measurement> measurements, int roundMillis) {
        this.roundMillis = roundMillis;
        this.measurements = List.copyOf(measurements);
    }

    List<Measurement> of(Row row) {
        return measurements.stream().filter(result -> result.row() == row).toList();
    }

    /** The stores' latencies, and then the control's. */
    List<Measurement> latencies() {
        return Stream.concat(of(Row.LATENCY).stream(), of(Row.LATENCY_CONTROL).stream())
                .toList();
    }

    /** Returns how many times better Ebbstore did than another subject of the same row. */
    Optional<Uncertain> advantageOver(Measurement other) {
        return other.subject().equals(OURS)
                ? Optional.empty()
                : find(other.row(), OURS).map(other::over);
    }

    List<Verdict> verdicts() {
        List<Verdict> verdicts = new ArrayList<>();
        for (Row row : Row.values()) {
            judge(row).flatMap(Optional::stream).forEach(verdicts::add);
        }
        tailGrowth().ifPresent(verdicts::add);
        heap().ifPresent(verdicts::add);
        return verdicts;
    }

    List<Distance> distances() {
        return Stream.of(
                        distance("get-in-misses", "A get, in dependent cache misses", Row.GET, Row.CACHE_MISS),
                        distance("scan-in-passes", "A scan, in plain passes", Row.SCAN, Row.PLAIN_PASS))
                .flatMap(Optional::stream)
                .toList();
    }

    private Stream<Optional<Verdict>> judge(Row row) {
        return switch (row) {
            case GET ->
                Stream.of(
                        beats(row, PeerKind.LMDB, 2.5),
                        beats(row, PeerKind.MVSTORE, 5),
                        beats(row, PeerKind.SKIPLIST, 8));
            case GET_BATCH -> Stream.of(beats(row, PeerKind.LMDB, 4));
            case SNAPSHOT_GET -> Stream.of(beats(row, PeerKind.LMDB, 3));
            case PUT_1 -> Stream.of(beats(row, PeerKind.LMDB, 1.5), beats(row, PeerKind.MVSTORE, 2.5));
            case PUT_1000 -> Stream.of(beats(row, PeerKind.LMDB, 2.5));
            case WORDS_GET, WORDS_PUT_1, WORDS_PUT_1000, RECORDS_GET, RECORDS_PUT_1, RECORDS_PUT_1000 ->
                Stream.of(beats(row, PeerKind.LMDB, 1.5));
            case SCAN -> Stream.of(beatsBest(row, 3));
            case YCSB_A, YCSB_B, YCSB_C -> Stream.of(beatsBest(row, 1.2));
            case LATENCY -> Stream.of(beatsBest(row, 1));
            case SIZE -> Stream.of(fitsIn(row, 20));
            case DENSE_SIZE -> Stream.of(fitsIn(row, 10));
            case CURSOR, CHURN, CACHE_MISS, PLAIN_PASS, LATENCY_CONTROL, ALLOC_FREE, ALLOC_REMOTE_FREE, ALLOC_COLLECT ->
                Stream.empty();
        };
    }

    private Optional<Verdict> beats(Row row, PeerKind peer, double factor) {
        return find(row, peer.label()).flatMap(other -> compare(other, factor, times(factor)));
    }

    /** Every peer is judged and the worst outcome stands: the cheapest need not be the one with the widest error. */
    private Optional<Verdict> beatsBest(Row row, double factor) {
        List<Measurement> peers = of(row).stream()
                .filter(result -> !result.subject().equals(OURS))
                .toList();
        boolean everyPeer = peers.size() == PeerKind.values().length - 1;
        String target = times(factor)
                + (everyPeer ? " the best" : " the best of " + peers.size() + " run")
                + (row.isLatency() ? BY_MEDIAN : "");
        return peers.stream()
                .flatMap(peer -> compare(peer, factor, target).stream())
                .min(Comparator.comparing(Verdict::outcome)
                        .thenComparingDouble(verdict -> verdict.measured().value()));
    }

    private Optional<Verdict> compare(Measurement other, double factor, String target) {
        return advantageOver(other)
                .map(ratio -> Verdict.atLeast(other.row().id(), other.subject(), target, factor, ratio));
    }

    private Optional<Verdict> fitsIn(Row row, int bytes) {
        return find(row, OURS)
                .map(ours -> Verdict.atMost(row.id(), "at most " + bytes + " B", bytes, ours.cost(), " B"));
    }

    private Optional<Verdict> tailGrowth() {
        return find(Row.LATENCY, OURS)
                .map(Measurement::latency)
                .map(latency ->
                        latency.besideWriter().medianP999().over(latency.alone().medianP999()))
                .map(growth -> Verdict.atMost(TAIL_WORK, "at most 2x alone" + BY_MEDIAN, 2, growth, "x"));
    }

    /** Judges the row that allocated most. */
    private Optional<Verdict> heap() {
        return Arrays.stream(Row.values())
                .filter(row -> row.suite != Suite.ALLOCATOR)
                .flatMap(row -> find(row, OURS).stream())
                .filter(result -> result.heapBytes() != null)
                .map(this::heapBeyondJmh)
                .max(Comparator.naturalOrder())
                .map(bytes -> Verdict.atMost(HEAP_WORK, "0 B, rounded", NO_HEAP_BYTES, Estimate.exact(bytes), " B"));
    }

    private double heapBeyondJmh(Measurement result) {
        double operationsPerRound = roundMillis * 1e6 / result.cost().value();
        return Math.max(0, Objects.requireNonNull(result.heapBytes()) - JMH_BYTES_PER_ROUND / operationsPerRound);
    }

    private Optional<Distance> distance(String work, String description, Row row, Row limit) {
        return find(row, OURS)
                .flatMap(ours -> find(limit, SuiteJob.MACHINE)
                        .map(machine ->
                                new Distance(work, description, ours.cost().over(machine.cost()))));
    }

    private Optional<Measurement> find(Row row, String subject) {
        return of(row).stream()
                .filter(result -> result.subject().equals(subject))
                .findFirst();
    }

    private static String times(double factor) {
        return BigDecimal.valueOf(factor).stripTrailingZeros().toPlainString() + "x";
    }
}
