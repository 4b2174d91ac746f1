package dev.ebbstore.cli;

/** A failure that is no bug of ours. Its message is shown as one line, without a stack trace, and the status is 1. */
public final class CommandException extends RuntimeException {
    public CommandException(String message) {
        super(message);
    }

    public CommandException(String message, Throwable cause) {
        super(message, cause);
    }
}
