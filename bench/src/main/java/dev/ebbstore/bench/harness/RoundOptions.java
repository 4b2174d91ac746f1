package dev.ebbstore.bench.harness;

import picocli.CommandLine.Option;

/** The flags of a command that measures in rounds: a picocli mixin. */
public final class RoundOptions {
    private static final int MAX_ROUNDS = 1000;
    private static final int MAX_ROUND_MILLIS = 60_000;

    @Option(names = "--rounds", paramLabel = "N", description = "Rounds that count. Default: ${DEFAULT-VALUE}.")
    Count rounds;

    @Option(
            names = "--round-millis",
            paramLabel = "MS",
            description = "The length of a round. Default: ${DEFAULT-VALUE}.")
    Count millis;

    /** Takes the command's defaults. */
    public RoundOptions(Count rounds, Count millis) {
        this.rounds = rounds;
        this.millis = millis;
    }

    /** Returns the number of rounds that count, or refuses it. */
    public int rounds(RunOptions run) {
        return run.inRange("--rounds", run.choose(rounds), Timing.MIN_ROUNDS, MAX_ROUNDS);
    }

    /** Returns the length of a round, or refuses it. */
    public int millis(RunOptions run) {
        return run.inRange("--round-millis", run.choose(millis), 1, MAX_ROUND_MILLIS);
    }
}
