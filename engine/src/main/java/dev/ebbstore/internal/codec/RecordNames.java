package dev.ebbstore.internal.codec;

import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.List;

/**
 * The names of record codecs, such as {@code record(id:long,side:enum(BUY,SELL))}. They are stored with maps, so these
 * rules never change. A list that is too long keeps the items that fit, and ends in a digest of the whole.
 */
final class RecordNames {
    static final String RECORD = "record";
    static final String ENUM = "enum";
    static final String DIGEST = "#";

    /** It leaves room for a pair around the record, within the 1,000 characters of a name. */
    private static final int RECORD_LENGTH = 900;

    /** One long enum must not crowd out the components after it. */
    private static final int ENUM_LENGTH = 200;

    private static final int DIGEST_BYTES = 8;

    private RecordNames() {}

    /** The name of a record with these components, or of an enum with these constants. */
    static String of(String kind, List<String> items) {
        return listed(kind, items, kind.equals(ENUM) ? ENUM_LENGTH : RECORD_LENGTH);
    }

    private static String listed(String kind, List<String> items, int limit) {
        String whole = kind + "(" + String.join(",", items) + ")";
        if (whole.length() <= limit) {
            return whole;
        }
        String end = DIGEST + HexFormat.of().formatHex(sha256(whole), 0, DIGEST_BYTES) + ")";
        StringBuilder start = new StringBuilder(kind).append('(');
        for (String item : items) {
            if (start.length() + item.length() + 1 + end.length() > limit) {
                break;
            }
            start.append(item).append(',');
        }
        return start + end;
    }

    static byte[] sha256(String text) {
        try {
            return MessageDigest.getInstance("SHA-256").digest(text.getBytes(StandardCharsets.UTF_8));
        } catch (NoSuchAlgorithmException e) {
            throw new LinkageError("Every JDK has SHA-256.", e);
        }
    }
}
