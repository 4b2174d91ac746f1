package dev.ebbstore.bench.harness;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;

/** The far side of {@link WorkerJvm}: runs one job, and prints its results as marked lines. */
public final class WorkerMain {
    static final String JOB_FILE = "job.json";
    static final String ENVIRONMENT_MARK = "#environment ";
    static final String RESULT_MARK = "#result ";

    private WorkerMain() {}

    /** Takes the job's class and the folder that holds its file. */
    @SuppressWarnings("CatchAndPrintStackTrace") // The parent shows what this process prints.
    public static void main(String[] arguments) {
        exitWithParent();
        int status = 0;
        try {
            Path scratch = Path.of(arguments[1]);
            Job job = (Job)
                    Json.ONE_LINE.fromJson(Files.readString(scratch.resolve(JOB_FILE)), Class.forName(arguments[0]));
            send(ENVIRONMENT_MARK, Environment.ofThisJvm());
            job.run(Files.createDirectory(scratch.resolve("data")), result -> send(RESULT_MARK, result));
        } catch (Exception | Error e) {
            e.printStackTrace();
            status = 1;
        }
        // A failed job may leave threads behind that would keep this JVM alive.
        System.exit(status);
    }

    private static void send(String mark, Object message) {
        System.out.writeBytes((mark + Json.ONE_LINE.toJson(message) + "\n").getBytes(StandardCharsets.UTF_8));
        System.out.flush();
    }

    /** The parent never writes to this process, so the end of the input means that the parent is gone. */
    private static void exitWithParent() {
        Thread watcher = new Thread(() -> {
            try {
                System.in.transferTo(OutputStream.nullOutputStream());
            } catch (IOException ignored) {
                // A broken pipe means the same.
            }
            Runtime.getRuntime().halt(1);
        });
        watcher.setDaemon(true);
        watcher.start();
    }
}
