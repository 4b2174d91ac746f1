package dev.ebbstore.bench.harness;

import dev.ebbstore.bench.peers.PeerKind;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine.Option;

/** The flag that chooses stores: a picocli mixin. */
public final class PeerOption {
    @Option(
            names = "--peers",
            paramLabel = "STORE",
            split = ",",
            description = "Run only these stores, of: ${COMPLETION-CANDIDATES}.")
    List<PeerKind> named = new ArrayList<>();

    /** Tells whether the flag was given. */
    public boolean isGiven() {
        return !named.isEmpty();
    }

    /** Returns the stores that were named, or else all: each once, in the order of the reports. */
    public List<PeerKind> chosen() {
        return Stream.of(PeerKind.values())
                .filter(peer -> !isGiven() || named.contains(peer))
                .toList();
    }
}
