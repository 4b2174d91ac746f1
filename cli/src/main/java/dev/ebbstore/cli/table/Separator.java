package dev.ebbstore.cli.table;

import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads the value of {@code --separator}. */
public final class Separator implements ITypeConverter<Character> {
    @Override
    public Character convert(String text) {
        if (text.equalsIgnoreCase("tab") || text.equals("\\t")) {
            return '\t';
        }
        if (text.length() != 1 || "\"\r\n".contains(text)) {
            throw new TypeConversionException("give 'tab', or one character that is no quote or line end");
        }
        return text.charAt(0);
    }

    /** No line is a comment here, but FastCSV still wants a comment character that is not the separator. */
    static char commentCharacterBeside(char separator) {
        return separator == '#' ? ';' : '#';
    }
}
