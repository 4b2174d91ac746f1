package dev.ebbstore.bench.suites;

import dev.ebbstore.bench.data.LongData;
import dev.ebbstore.bench.harness.Jit;
import dev.ebbstore.bench.harness.Latency;
import dev.ebbstore.bench.harness.Operation;
import dev.ebbstore.bench.harness.Percentiles;
import dev.ebbstore.bench.harness.Timing;
import dev.ebbstore.bench.peers.LongPeer;
import dev.ebbstore.bench.peers.LongSession;
import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.LongUnaryOperator;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;

/**
 * A reader at a fixed rate, in rounds that alternate between being alone and beside a writer. A read is timed from
 * when it was due, not from when it began, so a stall counts against every read that it delays: there is no
 * coordinated omission.
 */
final class LatencyRun {
    /*
     * The harness must stay out of the rounds. So the arrays and the writer's thread are made before the warm-up, a
     * round only stores into an array, and histograms wait until the end. The warm-up takes the very path of the
     * recorded rounds: a branch that only they took would throw away the compiled code just as they began.
     */

    static final int READS_PER_SECOND = 20_000;

    private static final long INTERVAL_NANOS = TimeUnit.SECONDS.toNanos(1) / READS_PER_SECOND;

    /** Rounds are more and shorter than in other rows, so that the machine's stalls spoil fewer than half. */
    private static final int ROUNDS_FACTOR = 8;

    private static final int LENGTH_DIVISOR = 4;

    /** A lead-in lets the writer wake and find a core, and the reader's caches fill. */
    private static final int LEAD_IN_DIVISOR = 5;

    /** The warm-up's length in pairs of rounds, for each warm-up round of other rows. */
    private static final int MIN_WARMUP_FACTOR = 2;

    private static final int MAX_WARMUP_FACTOR = 5;

    /** Far from each other and from the tickets of other rows, so that nobody finds another's keys in the cache. */
    private static final long READER_TICKETS = 1L << 40;

    private static final long WRITER_TICKETS = 1L << 60;

    /** ZGC and Shenandoah also report their concurrent "Cycles", which are not pauses. */
    private static final List<GarbageCollectorMXBean> COLLECTORS =
            ManagementFactory.getGarbageCollectorMXBeans().stream()
                    .filter(collector -> !collector.getName().contains("Cycles"))
                    .toList();

    private final Operation reader;
    private final BusyThread writer;
    private final long[] leadIn;

    /** One round's latencies, and what the JVM and the writer did meanwhile. */
    private static final class Round {
        final long[] nanos;
        long compilingMillis;
        long collections;
        long pauseMillis;
        long heapBytes;
        double writesPerSecond;

        Round(int reads) {
            nanos = new long[reads];
        }
    }

    private LatencyRun(Operation reader, BusyThread writer, int readsPerRound) {
        this.reader = reader;
        this.writer = writer;
        this.leadIn = new long[readsPerRound / LEAD_IN_DIVISOR];
    }

    /** Each read is a snapshot of its own, and each overwrite a transaction. */
    static Latency ofStore(LongPeer peer, LongData data, Timing timing) {
        Supplier<Operation> reads = () -> {
            LongSession session = peer.session();
            return counting(session, READER_TICKETS, ticket -> {
                long key = data.anyKey(ticket);
                return data.checked(key, session.readOne(key));
            });
        };
        Supplier<Operation> writes = () -> {
            LongSession session = peer.session();
            return counting(session, WRITER_TICKETS, ticket -> {
                long key = data.anyKey(ticket);
                session.writeOne(key, data.value(key, ticket));
                return key;
            });
        };
        return measure(reads, writes, timing);
    }

    /** The control: reads that do nothing, beside a thread that only spins. What is left is the machine's own. */
    static Latency ofMachine(Timing timing) {
        Operation nothing = () -> 0;
        return measure(() -> nothing, () -> nothing, timing);
    }

    /** Takes operations of one read and of one write a call, and the timing of the other rows. */
    static Latency measure(Supplier<Operation> reads, Supplier<Operation> writes, Timing timing) {
        int readsPerRound = READS_PER_SECOND / 1000 * timing.roundMillis() / LENGTH_DIVISOR;
        List<Round> alone = newRounds(timing, readsPerRound);
        List<Round> beside = newRounds(timing, readsPerRound);
        try (BusyThread writer = new BusyThread(writes);
                Operation reader = reads.get()) {
            LatencyRun run = new LatencyRun(reader, writer, readsPerRound);
            run.warmUp(timing.warmups(), alone.get(0), beside.get(0));
            for (int round = 0; round < alone.size(); round++) {
                run.runPair(alone.get(round), beside.get(round));
            }
        }
        return new Latency(
                READS_PER_SECOND,
                alone.size(),
                readsPerRound,
                percentiles(alone),
                percentiles(beside),
                countCompiling(alone) + countCompiling(beside),
                beside.stream().mapToDouble(round -> round.writesPerSecond).sum() / beside.size(),
                beside.stream().mapToLong(round -> round.collections).sum(),
                beside.stream().mapToLong(round -> round.pauseMillis).sum(),
                beside.stream().mapToLong(round -> round.heapBytes).max().orElseThrow(),
                Runtime.getRuntime().maxMemory());
    }

    /** Goes on until the compiler has been idle for {@code warmups} pairs of rounds, within bounds. */
    private void warmUp(int warmups, Round alone, Round beside) {
        int idle = 0;
        for (int pair = 0; pair < MAX_WARMUP_FACTOR * warmups; pair++) {
            if (pair >= MIN_WARMUP_FACTOR * warmups && idle >= warmups) {
                return;
            }
            long before = Jit.compilingMillis();
            runPair(alone, beside);
            idle = Jit.compilingMillis() == before ? idle + 1 : 0;
        }
    }

    private void runPair(Round alone, Round beside) {
        run(alone);
        beside.writesPerSecond = writer.during(() -> run(beside));
    }

    private void run(Round round) {
        read(leadIn);
        long compiling = Jit.compilingMillis();
        long collections = sumOverCollectors(GarbageCollectorMXBean::getCollectionCount);
        long pauses = sumOverCollectors(GarbageCollectorMXBean::getCollectionTime);
        read(round.nanos);
        round.compilingMillis = Jit.compilingMillis() - compiling;
        round.collections = sumOverCollectors(GarbageCollectorMXBean::getCollectionCount) - collections;
        round.pauseMillis = sumOverCollectors(GarbageCollectorMXBean::getCollectionTime) - pauses;
        round.heapBytes =
                Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory();
    }

    private void read(long[] nanos) {
        long due = System.nanoTime();
        for (int read = 0; read < nanos.length; read++) {
            due += INTERVAL_NANOS;
            while (System.nanoTime() - due < 0) {
                Thread.onSpinWait();
            }
            reader.run();
            nanos[read] = System.nanoTime() - due;
        }
    }

    private static Operation counting(LongSession session, long firstTicket, LongUnaryOperator step) {
        return new Operation() {
            private long ticket = firstTicket;

            @Override
            public long run() {
                return step.applyAsLong(ticket++);
            }

            @Override
            public void close() {
                session.close();
            }
        };
    }

    private static List<Round> newRounds(Timing timing, int reads) {
        return Stream.generate(() -> new Round(reads))
                .limit((long) ROUNDS_FACTOR * timing.rounds())
                .toList();
    }

    private static Percentiles percentiles(List<Round> rounds) {
        return Percentiles.of(rounds.stream().map(round -> round.nanos).toArray(long[][]::new), INTERVAL_NANOS);
    }

    private static int countCompiling(List<Round> rounds) {
        return (int) rounds.stream().filter(round -> round.compilingMillis > 0).count();
    }

    /** A loop, because a stream's many small methods would become hot, and be compiled, in the middle of the run. */
    private static long sumOverCollectors(ToLongFunction<GarbageCollectorMXBean> figure) {
        long sum = 0;
        for (GarbageCollectorMXBean collector : COLLECTORS) {
            sum += figure.applyAsLong(collector);
        }
        return sum;
    }
}
