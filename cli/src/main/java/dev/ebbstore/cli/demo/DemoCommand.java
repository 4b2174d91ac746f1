package dev.ebbstore.cli.demo;

import dev.ebbstore.Store;
import dev.ebbstore.cli.CommandException;
import dev.ebbstore.cli.Flags;
import dev.ebbstore.cli.Loading;
import dev.ebbstore.cli.text.EncodingOption;
import dev.ebbstore.cli.text.TextInput;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code ebb demo}. */
@Command(
        name = "demo",
        description = {
            "Count words while readers check every snapshot they take.",
            "Holds one snapshot from halfway, and reports the memory that its release frees. Exits with 1 if a check fails."
        })
@SuppressWarnings({"NullAway.Init", "FieldCanBeFinal"}) // picocli sets the fields.
public final class DemoCommand implements Callable<Integer> {
    private static final long GENERATED_WORDS = 2_000_000;
    private static final int MAX_READERS = 256;

    @Spec
    private CommandSpec spec;

    @Parameters(
            paramLabel = "FILE",
            description = "Text to count, plain or gzip; - is standard input (default: generated text).")
    private List<Path> files = new ArrayList<>();

    @Option(names = "--top", paramLabel = "N", description = "Commonest words to list (default: ${DEFAULT-VALUE}).")
    private int top = 10;

    @Option(
            names = "--readers",
            paramLabel = "N",
            description = "Reader threads, 1 to " + MAX_READERS + " (default: ${DEFAULT-VALUE}).")
    private int readers = 2;

    @Option(
            names = "--folder",
            paramLabel = "FOLDER",
            description = "Keep the counts in a durable store there, and add to those of earlier runs.")
    private @Nullable Path folder;

    @Mixin
    private EncodingOption encoding;

    @Override
    public Integer call() throws IOException {
        Flags.requireAtLeast(spec, "--top", top, 0);
        Flags.requireBetween(spec, "--readers", readers, 1, MAX_READERS);
        DemoText text = files.isEmpty()
                ? new DemoText.Generated(GENERATED_WORDS)
                : new DemoText.OfFiles(files, encoding, TextInput.totalSize(files));
        try (Store store = open();
                Demo demo = new Demo(store, text)) {
            demo.run(readers, top).print(spec.commandLine().getOut());
        } finally {
            encoding.reportGuesses();
        }
        return 0;
    }

    private Store open() {
        Store.Builder builder = Store.builder().name("demo");
        Path kept = folder;
        if (kept == null) {
            return builder.open();
        }
        Store store = Loading.of(spec, () -> builder.open(kept));
        if (!WordCounts.hasNoOtherMaps(store)) {
            store.close();
            throw new CommandException(kept + " holds maps that are not the demo's; give it a folder of its own");
        }
        return store;
    }
}
