package dev.ebbstore.cli.form;

import dev.ebbstore.Codecs;
import dev.ebbstore.KeyRange;
import java.util.List;

/** The ways to turn codecs into text, which are chosen by flags. Each finds a {@link Form} from a codec's name. */
public enum Forms {
    /** All that is stored as bytes is shown as bytes. */
    HEX,
    /** Built-in codecs and their pairs have a text, and all others are in hex. */
    PLAIN,
    /** Records and reversed codecs have a text too. */
    RECORDS;

    private static final String RECORD = "record(";
    private static final String EVOLVING = "evolving(";
    private static final String REVERSED = "reversed(";

    /** Throws {@link IllegalArgumentException} for a record whose name does not show its components. */
    public Form<?> of(String codecName) {
        if (this == HEX) {
            return codecName.equals(Codecs.LONG.name()) ? TextForm.LONG : TextForm.hex(codecName);
        }
        if (this == RECORDS && (codecName.startsWith(RECORD) || codecName.startsWith(EVOLVING))) {
            return new RecordForm(codecName);
        }
        if (this == RECORDS && codecName.startsWith(REVERSED) && codecName.endsWith(")")) {
            return new ReversedForm<>(of(codecName.substring(REVERSED.length(), codecName.length() - 1)));
        }
        List<String> parts = PairForm.parts(codecName);
        return parts.isEmpty()
                ? TextForm.of(codecName)
                : new PairForm<>(of(parts.get(0)), of(parts.get(1)), this == RECORDS);
    }

    /** Whether a codec's form is more than a stand-in for bytes that it does not know. */
    public boolean knows(String codecName) {
        return codecName.equals(Codecs.BYTES.name()) || !TextForm.isHex(of(codecName));
    }

    /** Whether the codec is a record's, or is made of one. */
    public static boolean hasRecord(String codecName) {
        return codecName.startsWith(RECORD) || codecName.contains("(" + RECORD) || codecName.contains("," + RECORD);
    }

    public static boolean isEvolving(String codecName) {
        return codecName.startsWith(EVOLVING + RECORD) || codecName.startsWith(EVOLVING + "sealed(");
    }

    static <T> KeyRange<T> withLeading(List<Object> components) {
        return KeyRange.withLeading(
                components.get(0), components.subList(1, components.size()).toArray());
    }
}
