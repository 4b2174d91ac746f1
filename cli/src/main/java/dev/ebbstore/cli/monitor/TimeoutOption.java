package dev.ebbstore.cli.monitor;

import dev.ebbstore.cli.Flags;
import java.time.Duration;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;

/** {@code --timeout}. */
@SuppressWarnings("FieldCanBeFinal") // picocli sets the field.
final class TimeoutOption {
    private static final int MOST_SECONDS = 3600;

    @Option(
            names = "--timeout",
            paramLabel = "SECONDS",
            description = "How long to wait for the JVM's first answer (default: ${DEFAULT-VALUE}).")
    private int seconds = 20;

    Duration duration(CommandSpec command) {
        Flags.requireBetween(command, "--timeout", seconds, 1, MOST_SECONDS);
        return Duration.ofSeconds(seconds);
    }

    static String noAnswer(Duration waited) {
        return "no answer in " + waited.toSeconds() + " s. It may be stopped or busy, or the port may not be for JMX."
                + " --timeout waits longer.";
    }
}
