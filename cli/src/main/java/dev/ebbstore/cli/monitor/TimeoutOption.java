package dev.ebbstore.cli.monitor;

import java.time.Duration;
import picocli.CommandLine;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;

/** {@code --timeout}. */
@SuppressWarnings("FieldCanBeFinal") // picocli sets the field.
final class TimeoutOption {
    private static final int MOST_SECONDS = 3600;

    @Option(
            names = "--timeout",
            paramLabel = "SECONDS",
            description = "How long to wait for the JVM's first answer (default: ${DEFAULT-VALUE}).")
    private int seconds = 20;

    Duration duration(CommandLine command) {
        if (seconds < 1 || seconds > MOST_SECONDS) {
            throw new ParameterException(command, "--timeout is " + seconds + " and must be from 1 to " + MOST_SECONDS);
        }
        return Duration.ofSeconds(seconds);
    }

    static String noAnswer(Duration waited) {
        return "no answer in " + waited.toSeconds() + " s. It may be stopped or busy, or the port may not be for JMX."
                + " --timeout waits longer.";
    }
}
