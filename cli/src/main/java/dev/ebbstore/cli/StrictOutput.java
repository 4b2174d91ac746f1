package dev.ebbstore.cli;

import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;

/** Makes a failed write unchecked, so that it passes through a {@code PrintWriter} and stops the command. */
final class StrictOutput extends OutputStream {
    private final OutputStream target;

    StrictOutput(OutputStream target) {
        this.target = target;
    }

    @Override
    public void write(int value) {
        write(new byte[] {(byte) value}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) {
        try {
            target.write(bytes, offset, length);
        } catch (IOException e) {
            throw new WriteException(e, isClosedPipe(e));
        }
    }

    @Override
    public void flush() {
        try {
            target.flush();
        } catch (IOException e) {
            throw new WriteException(e, isClosedPipe(e));
        }
    }

    /** The message comes from the C library and may be translated; a real pipe fails for no other reason. */
    private boolean isClosedPipe(IOException failure) {
        return String.valueOf(failure.getMessage()).contains("Broken pipe")
                || (target instanceof FileOutputStream && standardOutputIsPipe());
    }

    private static boolean standardOutputIsPipe() {
        int typeMask = 0xF000;
        int fifo = 0x1000;
        try {
            return ((int) Files.getAttribute(Path.of("/dev/stdout"), "unix:mode") & typeMask) == fifo;
        } catch (IOException | UnsupportedOperationException notUnix) {
            return false;
        }
    }

    static final class WriteException extends RuntimeException {
        private final boolean closedPipe;

        WriteException(IOException cause, boolean closedPipe) {
            super("cannot write the output: " + cause.getMessage(), cause);
            this.closedPipe = closedPipe;
        }

        boolean isClosedPipe() {
            return closedPipe;
        }
    }
}
