package dev.ebbstore.cli;

import dev.ebbstore.StoreException;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.util.Objects;
import picocli.CommandLine.ExecutionException;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** Turns whatever a command throws into a message and an exit status. */
public final class Failures {
    static final int FAILED = 1;
    static final int USAGE = 2;
    /** EX_SOFTWARE of sysexits.h. */
    static final int BUG = 70;
    /** What a shell reports for a process that SIGPIPE ended. */
    static final int CLOSED_PIPE = 141;

    private Failures() {}

    static int report(Throwable failure, PrintWriter err) {
        Throwable cause = failure.getCause();
        if (cause != null && (failure instanceof ExecutionException || failure instanceof UncheckedIOException)) {
            return report(cause, err);
        }
        if (failure instanceof ParameterException misuse) {
            say(err, message(misuse));
            UnmatchedArgumentException.printSuggestions(misuse, err);
            err.println("Try '" + misuse.getCommandLine().getCommandSpec().qualifiedName() + " --help'.");
            return USAGE;
        }
        if (failure instanceof StrictOutput.WriteException write && write.isClosedPipe()) {
            return CLOSED_PIPE;
        }
        if (failure instanceof IOException io) {
            say(err, describe(io));
        } else if (failure instanceof OutOfMemoryError) {
            say(err, "out of memory (" + message(failure) + "). Raise the limit, as in JAVA_OPTS=-Xmx4g.");
        } else if (failure instanceof CommandException
                || failure instanceof StoreException
                || failure instanceof StrictOutput.WriteException) {
            say(err, message(failure));
        } else {
            say(err, "internal error; please report it with this trace:");
            failure.printStackTrace(err);
            err.flush();
            return BUG;
        }
        return FAILED;
    }

    /** Says what failed and why. Some of the JDK's exceptions carry the file's name alone, and leave the reason to their type. */
    public static String describe(IOException failure) {
        String reason = "";
        if (failure instanceof NoSuchFileException) {
            reason = ": no such file or folder";
        } else if (failure instanceof AccessDeniedException) {
            reason = ": permission denied";
        } else if (failure instanceof NotDirectoryException) {
            reason = ": not a folder";
        } else if (failure instanceof FileAlreadyExistsException) {
            reason = ": already exists";
        }
        return message(failure) + reason;
    }

    private static String message(Throwable failure) {
        return Objects.requireNonNullElse(
                failure.getMessage(), failure.getClass().getSimpleName());
    }

    private static void say(PrintWriter err, String message) {
        err.println("ebb: " + Formats.printable(message));
    }
}
