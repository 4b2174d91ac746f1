package dev.ebbstore.bench;

import dev.ebbstore.bench.experiments.ExperimentsCommand;
import dev.ebbstore.bench.footprint.FootprintCommand;
import dev.ebbstore.bench.harness.Count;
import dev.ebbstore.bench.speed.BenchCommand;
import java.io.IOException;
import java.nio.file.FileSystemException;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.PositionalParamSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.UnmatchedArgumentException;

/** The entry point of the benchmark jar. */
@Command(
        name = "ebb",
        subcommands = {BenchCommand.class, FootprintCommand.class, ExperimentsCommand.class})
public final class Main {
    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            scope = ScopeType.INHERIT,
            description = "Show this help.")
    boolean help;

    private Main() {}

    /** Exits with 0 if every measurement ran, 1 if one failed, and 2 for a wrong command line. */
    public static void main(String[] arguments) {
        System.exit(commandLine().execute(arguments));
    }

    static CommandLine commandLine() {
        return new CommandLine(new Main())
                .registerConverter(Count.class, Count::parse)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setUsageHelpWidth(100)
                .setParameterExceptionHandler((problem, arguments) -> {
                    CommandLine command = problem.getCommandLine();
                    command.getErr().println("ebb: " + problem.getMessage());
                    if (problem instanceof UnmatchedArgumentException unmatched && !unmatched.isUnknownOption()) {
                        listChoices(command);
                    }
                    command.getErr().println("See: " + command.getCommandSpec().qualifiedName() + " --help");
                    return CommandLine.ExitCode.USAGE;
                })
                .setExecutionExceptionHandler((problem, command, parsed) -> {
                    if (!(problem instanceof IOException)) {
                        throw problem;
                    }
                    // The message of a file system exception is often only the path.
                    command.getErr()
                            .println("ebb: "
                                    + (problem instanceof FileSystemException ? problem : problem.getMessage()));
                    return CommandLine.ExitCode.SOFTWARE;
                });
    }

    /** picocli calls a misspelt enum constant "unmatched", without saying what would match. */
    private static void listChoices(CommandLine command) {
        for (PositionalParamSpec parameter : command.getCommandSpec().positionalParameters()) {
            Iterable<String> choices = parameter.completionCandidates();
            if (choices != null) {
                command.getErr().println(parameter.paramLabel() + " is one of: " + String.join(", ", choices));
            }
        }
    }
}
