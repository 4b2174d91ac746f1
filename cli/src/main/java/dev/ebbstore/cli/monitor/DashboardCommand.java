package dev.ebbstore.cli.monitor;

import dev.ebbstore.MemoryBudget;
import dev.ebbstore.Store;
import dev.ebbstore.cli.CommandException;
import dev.ebbstore.cli.Flags;
import java.io.IOException;
import java.io.PrintWriter;
import java.lang.management.ManagementFactory;
import java.net.BindException;
import java.time.Duration;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code ebb dashboard}. */
@Command(name = "dashboard", description = "Serve a live page, on loopback, of the stores in a running JVM.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
public final class DashboardCommand implements Callable<Integer> {
    private static final int USUAL_PORT = 8377;
    private static final long DEMO_BYTES = 96L << 20;
    private static final String RMI_TIMEOUT = "sun.rmi.transport.tcp.responseTimeout";

    @Spec
    private CommandSpec spec;

    @Parameters(paramLabel = "TARGET", arity = "0..1", converter = Target.Parser.class, description = Target.HELP)
    private @Nullable Target target;

    @Option(names = "--demo", description = "Start a workload and watch that.")
    private boolean demo;

    @Option(
            names = "--port",
            paramLabel = "PORT",
            description = "The page's port; 0 is any free one (default: " + USUAL_PORT + " if it is free).")
    private @Nullable Integer port;

    @Mixin
    private TimeoutOption timeout;

    @Override
    public Integer call() throws IOException {
        if (demo == (target != null)) {
            throw new ParameterException(
                    spec.commandLine(), "give either a TARGET or --demo. 'jcmd -l' lists the running JVMs.");
        }
        if (port != null) {
            Flags.requireBetween(spec, "--port", port, 0, Target.LAST_PORT);
        }
        Duration wait = timeout.duration(spec);
        // RMI would wait for ever on a host that has vanished, and we would never connect again.
        System.getProperties().putIfAbsent(RMI_TIMEOUT, "60000");
        try {
            if (target != null) {
                serve(target, wait);
            } else {
                serveDemo(wait);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        return 0;
    }

    private void serveDemo(Duration wait) throws IOException, InterruptedException {
        Store.Builder builder = Store.builder().budget(new MemoryBudget("demo.memory", DEMO_BYTES));
        try (DemoWorkload large = DemoWorkload.start(builder.name("trades"), 1);
                DemoWorkload medium = DemoWorkload.start(builder.name("trades-asia"), 3);
                DemoWorkload small = DemoWorkload.start(builder.name("trades-test"), 20)) {
            serve(new Target.InProcess("the demo", ManagementFactory.getPlatformMBeanServer()), wait);
        }
    }

    private void serve(Target watched, Duration wait) throws IOException, InterruptedException {
        DashboardModel model = new DashboardModel(watched);
        try (Poller poller = Poller.start(watched, model, Duration.ofSeconds(1), wait);
                DashboardServer server = listen(model)) {
            PrintWriter out = spec.commandLine().getOut();
            out.println("Watching " + watched.label() + " at " + server.address() + " (Ctrl-C stops)");
            out.flush();
            Thread.sleep(Long.MAX_VALUE);
        }
    }

    private DashboardServer listen(DashboardModel model) throws IOException {
        try {
            return new DashboardServer(model, port == null ? USUAL_PORT : port);
        } catch (BindException e) {
            if (port == null) {
                return new DashboardServer(model, 0);
            }
            throw new CommandException(
                    "cannot listen on port " + port + ": " + e.getMessage() + ". --port 0 takes any free one.", e);
        }
    }
}
