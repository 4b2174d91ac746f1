package dev.ebbstore.streams.broker;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;

/** A JVM on this one's class path. It takes requests on its standard input, as {@link Parent} describes. */
final class ChildJvm {
    private static final int SHOWN_LOG_LINES = 60;

    private final String name;
    private final Path log;
    private final Process process;
    private final BlockingQueue<String> answers = new LinkedBlockingQueue<>();

    /** Starts the JVM. Its log and its temporary files go into the folder. */
    ChildJvm(String name, Path folder, Class<?> main, List<String> arguments) throws IOException {
        this.name = name;
        log = folder.resolve("log");
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx384m",
                "-XX:+UseSerialGC",
                "-XX:TieredStopAtLevel=1",
                "-XX:-UsePerfData",
                "-Djava.net.preferIPv4Stack=true",
                "-Djava.io.tmpdir=" + folder,
                "-Dlog4j2.configurationFile=" + ChildJvm.class.getResource("child-log4j2.properties"),
                "-cp",
                System.getProperty("java.class.path"),
                main.getName()));
        command.addAll(arguments);
        process = new ProcessBuilder(command).redirectError(log.toFile()).start();
        Thread listener = new Thread(this::collectAnswers, "answers of " + name);
        listener.setDaemon(true);
        listener.start();
    }

    /** Sends a request of one line, and returns the answer. */
    String ask(String request) {
        try {
            Writer input = process.outputWriter(UTF_8);
            input.write(request + "\n");
            input.flush();
        } catch (IOException e) {
            throw new AssertionError(name + " takes no more requests.", e);
        }
        Await.until(name + " answers '" + request + "'", () -> {
            if (answers.isEmpty() && !process.isAlive()) {
                throw new AssertionError(name + " ended with status " + process.exitValue() + ".");
            }
            return !answers.isEmpty();
        });
        return answers.remove();
    }

    /** Ends the JVM as kill -9 does, if it still runs. */
    void kill() {
        process.destroyForcibly()
                .onExit()
                .orTimeout(Await.LIMIT.toSeconds(), TimeUnit.SECONDS)
                .join();
    }

    String endOfLog() {
        List<String> lines = logLines();
        return "--- The end of the log of " + name + "\n"
                + String.join("\n", lines.subList(Math.max(0, lines.size() - SHOWN_LOG_LINES), lines.size()));
    }

    List<String> logLines() {
        try {
            return new String(Files.readAllBytes(log), UTF_8).lines().toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void collectAnswers() {
        try (BufferedReader output = process.inputReader(UTF_8)) {
            for (String line = output.readLine(); line != null; line = output.readLine()) {
                if (line.startsWith(Parent.ANSWER_MARK)) {
                    answers.add(line.substring(Parent.ANSWER_MARK.length()));
                }
            }
        } catch (IOException ignored) {
            // Killing the process closes the stream.
        }
    }
}
