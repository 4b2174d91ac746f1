package dev.ebbstore.cli.monitor;

import java.util.Comparator;
import java.util.regex.Pattern;

/** Orders names as people do, with {@code task-2} before {@code task-10}. */
final class NaturalOrder {
    /** Names that differ only in leading zeros fall back on the plain order, so no two names are equal. */
    static final Comparator<String> NAMES =
            Comparator.comparing(NaturalOrder::sortKey).thenComparing(Comparator.naturalOrder());

    private static final Pattern NUMBER = Pattern.compile("0*([0-9]+)");

    private NaturalOrder() {}

    /** Puts each number's length before its digits. The zero keeps numbers where digits sort among other text. */
    private static String sortKey(String name) {
        return NUMBER.matcher(name)
                .replaceAll(number -> "0" + (char) (0x100 + number.group(1).length()) + "$1");
    }
}
