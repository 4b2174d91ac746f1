package dev.ebbstore.cli;

import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;

/** Refuses a numeric flag that is out of range, in the same words for every command. */
public final class Flags {
    private Flags() {}

    /** Throws a usage error if the value is below the least. */
    public static void requireAtLeast(CommandSpec command, String flag, long value, long least) {
        if (value < least) {
            throw refusal(command, flag, value, least + " or more");
        }
    }

    /** Throws a usage error if the value is outside the range, whose ends are included. */
    public static void requireBetween(CommandSpec command, String flag, long value, long least, long most) {
        if (value < least || value > most) {
            throw refusal(command, flag, value, "from " + least + " to " + most);
        }
    }

    private static ParameterException refusal(CommandSpec command, String flag, long value, String range) {
        return new ParameterException(command.commandLine(), flag + " is " + value + " and must be " + range);
    }
}
