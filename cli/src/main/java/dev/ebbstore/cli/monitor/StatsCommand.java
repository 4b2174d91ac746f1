package dev.ebbstore.cli.monitor;

import com.google.gson.GsonBuilder;
import dev.ebbstore.cli.Notes;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;
import javax.management.MBeanServerConnection;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code ebb stats}. */
@Command(name = "stats", description = "Print the figures of the stores in a running JVM, once.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
public final class StatsCommand implements Callable<Integer> {
    private record Json(JvmReading.Jvm jvm, Overview overview, List<StoreReading> stores) {}

    @Spec
    private CommandSpec spec;

    @Parameters(paramLabel = "TARGET", converter = Target.Parser.class, description = Target.HELP)
    private Target target;

    @Option(names = "--json", description = "Print JSON instead of tables.")
    private boolean json;

    @Option(names = "--no-measure", description = "Do not measure what old snapshots retain, which pauses writers.")
    private boolean noMeasure;

    @Mixin
    private TimeoutOption timeout;

    @Override
    public Integer call() throws InterruptedException {
        Duration wait = timeout.duration(spec);
        try (Target.Connection connection = Daemons.within(wait, target::connect)) {
            JvmReading reading = Daemons.within(wait, () -> JvmReading.take(connection.beans()));
            print(noMeasure ? reading : measure(connection.beans(), reading, wait));
        } catch (ExecutionException e) {
            throw target.unreadable(Target.reason(e));
        } catch (TimeoutException e) {
            throw target.unreadable(TimeoutOption.noAnswer(wait));
        }
        return 0;
    }

    /** A measurement that fails costs a warning, and not the other figures. */
    private JvmReading measure(MBeanServerConnection beans, JvmReading reading, Duration wait)
            throws InterruptedException {
        List<StoreReading> stores = new ArrayList<>();
        for (StoreReading store : reading.stores()) {
            Retained retained;
            try {
                retained = Daemons.within(wait, () -> Retained.measure(beans, store.objectName()));
            } catch (ExecutionException e) {
                retained = Retained.failed(e);
            } catch (TimeoutException e) {
                retained = Retained.failed(new TimeoutException("no answer in " + wait.toSeconds() + " s."));
            }
            if (!retained.note().isEmpty()) {
                Notes.print(spec, store.name() + ": " + retained.note());
            }
            stores.add(store.with(retained, Integer.MAX_VALUE));
        }
        return new JvmReading(reading.jvm(), stores);
    }

    private void print(JvmReading reading) {
        PrintWriter out = spec.commandLine().getOut();
        if (json) {
            out.println(new GsonBuilder()
                    .setPrettyPrinting()
                    .serializeNulls()
                    .disableHtmlEscaping()
                    .create()
                    .toJson(new Json(reading.jvm(), Overview.of(reading.stores()), reading.stores())));
        } else {
            new StatsTables(out).print(reading);
        }
    }
}
