package dev.ebbstore.cli;

import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.function.LongSupplier;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarConsumer;
import me.tongfei.progressbar.ProgressBarStyle;
import org.jspecify.annotations.Nullable;

/** A progress bar on standard error, drawn only if that is a terminal, and erased when closed. */
public final class Progress implements AutoCloseable {
    /** The total of work whose size is not known. */
    public static final long UNKNOWN = -1;

    private static final long MEBIBYTE = 1 << 20;

    private final @Nullable ProgressBar bar;
    private final @Nullable Line line;

    private Progress(@Nullable ProgressBar bar, @Nullable Line line) {
        this.line = line;
        this.bar = bar;
    }

    /** Starts a bar for work that is measured in bytes. */
    public static Progress ofBytes(String task, long total) {
        return start(terminal(), task, total, " MiB", MEBIBYTE);
    }

    /** Starts a bar for work that is counted, in {@code units} such as "entries". */
    public static Progress ofItems(String task, long total, String units) {
        return start(terminal(), task, total, " " + units, 1);
    }

    static Progress start(@Nullable PrintStream terminal, String task, long total, String unit, long unitSize) {
        if (terminal == null) {
            return new Progress(null, null);
        }
        Line line = new Line(terminal);
        ProgressBar bar = new ProgressBarBuilder()
                .setTaskName(task)
                .setInitialMax(total)
                .setUnit(unit, unitSize)
                .setStyle(ProgressBarStyle.ASCII)
                .setUpdateIntervalMillis(200)
                .continuousUpdate()
                .hideEta()
                .setConsumer(line)
                .build();
        return new Progress(bar, line);
    }

    /** Records how much is done in all. It draws nothing itself, so call it as often as is handy. */
    public void update(long done) {
        if (bar != null) {
            bar.stepTo(done);
        }
    }

    /** Has the bar ask how much is done each time that it is drawn, for work that cannot say so itself. */
    public Progress following(LongSupplier done) {
        if (line != null) {
            line.afterDrawing = () -> update(done.getAsLong());
        }
        return this;
    }

    @Override
    public void close() {
        if (bar != null && line != null) {
            bar.close();
            // The library skips this if it is closed before its first drawing.
            line.close();
        }
    }

    /** {@code System.console()} will not do: it looks at standard input and output, which may be redirected. */
    private static @Nullable PrintStream terminal() {
        if ("dumb".equals(System.getenv("TERM"))) {
            return null;
        }
        try {
            String device = Path.of("/dev/stderr").toRealPath().toString();
            return device.startsWith("/dev/pts/") || device.startsWith("/dev/tty") ? System.err : null;
        } catch (IOException notADevice) {
            return null;
        }
    }

    /** The library's own consumer loads native code to measure the terminal, which makes JDK 25 print warnings. */
    private static final class Line implements ProgressBarConsumer {
        private static final int WIDTH = 72;

        private final PrintStream terminal;
        private volatile Runnable afterDrawing = () -> {};
        private boolean closed;

        Line(PrintStream terminal) {
            this.terminal = terminal;
        }

        @Override
        public int getMaxRenderedLength() {
            return WIDTH;
        }

        @Override
        public void accept(String rendered) {
            synchronized (this) {
                if (!closed) {
                    draw(rendered);
                }
            }
            afterDrawing.run();
        }

        @Override
        public synchronized void close() {
            closed = true;
            draw("");
        }

        private void draw(String text) {
            terminal.print("\r" + text + "\033[K");
            terminal.flush();
        }
    }
}
