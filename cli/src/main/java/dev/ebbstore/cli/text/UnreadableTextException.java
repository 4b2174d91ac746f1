package dev.ebbstore.cli.text;

import java.io.IOException;

/** A file cannot be read as text. The message names the file, the cause and, where there is one, the remedy. */
public final class UnreadableTextException extends IOException {
    UnreadableTextException(String file, String reason) {
        super(file + ": " + reason);
    }

    UnreadableTextException(String file, String reason, Throwable cause) {
        super(file + ": " + reason, cause);
    }
}
