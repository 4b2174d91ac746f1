package dev.ebbstore.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ebbstore.cli.demo.DemoCommand;
import dev.ebbstore.cli.folder.BackupCommand;
import dev.ebbstore.cli.folder.HistoryCommand;
import dev.ebbstore.cli.folder.InspectCommand;
import dev.ebbstore.cli.folder.RestoreCommand;
import dev.ebbstore.cli.folder.SalvageCommand;
import dev.ebbstore.cli.folder.VerifyCommand;
import dev.ebbstore.cli.map.ExportCommand;
import dev.ebbstore.cli.map.GetCommand;
import dev.ebbstore.cli.map.ImportCommand;
import dev.ebbstore.cli.map.ScanCommand;
import dev.ebbstore.cli.monitor.DashboardCommand;
import dev.ebbstore.cli.monitor.StatsCommand;
import dev.ebbstore.cli.search.SearchCommand;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.util.Objects;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.ScopeType;

/**
 * The {@code ebb} command. A subcommand is a {@code Callable<Integer>} named in the list below. It prints to {@code
 * spec.commandLine().getOut()}, and throws {@link CommandException} for whatever the user can put right.
 */
@Command(
        name = "ebb",
        description = "Tools for Ebbstore, an embedded, off-heap, multiversion ordered store.",
        subcommands = {
            DemoCommand.class, // one a line, in the order of the help
            SearchCommand.class,
            DashboardCommand.class,
            StatsCommand.class,
            InspectCommand.class,
            VerifyCommand.class,
            GetCommand.class,
            ScanCommand.class,
            ImportCommand.class,
            ExportCommand.class,
            BackupCommand.class,
            RestoreCommand.class,
            HistoryCommand.class,
            SalvageCommand.class,
            HelpCommand.class,
        },
        scope = ScopeType.INHERIT,
        mixinStandardHelpOptions = true,
        sortOptions = false,
        synopsisSubcommandLabel = "COMMAND",
        versionProvider = Main.Version.class)
public final class Main {
    private static final String FOOTER =
            "%nThe ebb launcher also runs bench, footprint, experiments and streams-demo.%nSee 'ebb help COMMAND' for a command's options.";

    private Main() {}

    public static void main(String[] args) {
        // System.out would swallow write errors, and a full disk would pass for success.
        System.exit(run(new FileOutputStream(FileDescriptor.out), System.err, args));
    }

    /** Runs one command line, writing UTF-8 to the given streams, and returns its exit status. */
    public static int run(OutputStream stdout, OutputStream stderr, String... args) {
        return run(new CommandLine(new Main()), stdout, stderr, args);
    }

    static int run(CommandLine ebb, OutputStream stdout, OutputStream stderr, String... args) {
        PrintWriter out = new PrintWriter(new OutputStreamWriter(new StrictOutput(stdout), UTF_8));
        PrintWriter err = new PrintWriter(new OutputStreamWriter(stderr, UTF_8), true);
        ebb.getCommandSpec().usageMessage().footer(FOOTER);
        ebb.setOut(out).setErr(err);
        if (args.length == 0) {
            ebb.usage(err);
            return Failures.USAGE;
        }
        int status;
        try {
            // Not execute(): it prints a stack trace when the help itself meets a closed pipe.
            status = ebb.getExecutionStrategy().execute(Arguments.parse(ebb, args));
        } catch (RuntimeException | OutOfMemoryError e) {
            status = Failures.report(e, err);
        }
        try {
            out.flush();
        } catch (StrictOutput.WriteException e) {
            return status == 0 ? Failures.report(e, err) : status;
        }
        return status;
    }

    static final class Version implements IVersionProvider {
        @Override
        public String[] getVersion() {
            String version = Main.class.getPackage().getImplementationVersion();
            return new String[] {"ebb " + Objects.requireNonNullElse(version, "(not packaged)")};
        }
    }
}
