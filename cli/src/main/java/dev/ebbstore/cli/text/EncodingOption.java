package dev.ebbstore.cli.text;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

/** The {@code --encoding} option. Every command that reads text has it as a mixin, since the errors point to it. */
public final class EncodingOption {
    @Option(
            names = "--encoding",
            paramLabel = "NAME",
            converter = ByName.class,
            description =
                    "Encoding of files that have no byte order mark (default: detect UTF-8, UTF-16 or Windows-1252).")
    private @Nullable Charset encoding;

    /** Opens a file in the encoding that the user asked for, or else in the one detected. */
    public TextInput open(Path file) throws IOException {
        return TextInput.open(file, encoding);
    }

    static final class ByName implements ITypeConverter<Charset> {
        @Override
        public Charset convert(String name) {
            try {
                return Charset.forName(name);
            } catch (IllegalArgumentException unknown) {
                throw new TypeConversionException(
                        "'" + name + "' is no known encoding; use a name such as UTF-8, windows-1251 or Shift_JIS");
            }
        }
    }
}
