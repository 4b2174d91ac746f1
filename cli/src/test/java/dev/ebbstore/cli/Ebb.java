package dev.ebbstore.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.util.Arrays;

/** The outcome of a command line that ran in this JVM. */
public record Ebb(int status, String out, String err) {
    /** Runs {@code ebb} with the string forms of the arguments. */
    public static Ebb run(Object... args) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        int status = Main.run(out, err, Arrays.stream(args).map(String::valueOf).toArray(String[]::new));
        return new Ebb(status, out.toString(UTF_8), err.toString(UTF_8));
    }
}
