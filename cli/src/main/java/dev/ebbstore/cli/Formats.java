package dev.ebbstore.cli;

import java.util.List;
import java.util.Locale;

/** Figures and names as people read them, the same in every locale. */
public final class Formats {
    private static final List<String> BYTE_UNITS = List.of("KiB", "MiB", "GiB", "TiB", "PiB", "EiB");

    private Formats() {}

    /** As in {@code 1,234,567}. */
    public static String count(long value) {
        return String.format(Locale.ROOT, "%,d", value);
    }

    /** As in {@code 1 file} and {@code 2 files}. */
    public static String count(long value, String noun) {
        return count(value) + " " + noun + (value == 1 ? "" : "s");
    }

    /** As in {@code 512 B} and {@code 1.5 MiB}. */
    public static String bytes(long value) {
        if (value < 1024) {
            return value + " B";
        }
        double scaled = value / 1024.0;
        int unit = 0;
        while (scaled >= 1023.95) {
            scaled /= 1024;
            unit++;
        }
        return String.format(Locale.ROOT, "%.1f %s", scaled, BYTE_UNITS.get(unit));
    }

    /** Escapes control characters, so that a user's text stays on its line and cannot drive the terminal. */
    public static String printable(String text) {
        StringBuilder shown = new StringBuilder();
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (Character.isISOControl(c)) {
                shown.append(String.format(Locale.ROOT, "\\x%02X", (int) c));
            } else {
                shown.append(c);
            }
        }
        return shown.toString();
    }
}
