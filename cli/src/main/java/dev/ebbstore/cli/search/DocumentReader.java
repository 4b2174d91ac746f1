package dev.ebbstore.cli.search;

import java.io.IOException;
import java.io.Reader;
import org.jspecify.annotations.Nullable;

/** Cuts a text into documents, in constant memory. After {@link #next}, {@code read} ends at the end of that document. */
final class DocumentReader extends Reader {
    /** A longer line comes in several pieces, and is never taken for a blank line or a separator. */
    static final int MAX_PIECE = 4096;

    /** The most that one document spans. */
    enum Unit {
        FILE,
        PARAGRAPH,
        LINE
    }

    private final Reader source;
    private final Unit unit;
    private final @Nullable String separator;
    private final char[] buffer = new char[8192];
    private int buffered;
    private int taken;
    private boolean afterReturn;

    /** All or part of a line, with a line feed if the line ends there. */
    private String piece = "\n";

    private boolean isWholeLine;
    private int position;
    private long line;
    private boolean ended = true;

    /** Reads from {@code source}, which the caller closes. A line that holds just the separator ends a document. */
    DocumentReader(Reader source, Unit unit, @Nullable String separator) {
        this.source = source;
        this.unit = unit;
        this.separator = separator;
    }

    /** Moves to the first line with text of the next document. The one before must have been read to its end. */
    boolean next() throws IOException {
        while (loadPiece()) {
            if (!isBlank() && !isSeparator()) {
                ended = false;
                return true;
            }
        }
        return false;
    }

    /** The number of the current line, from 1. */
    long line() {
        return line;
    }

    /** The current line, or a long line's current part. */
    String piece() {
        return piece;
    }

    @Override
    public int read(char[] target, int offset, int length) throws IOException {
        if (!ended && position == piece.length()) {
            ended = (unit == Unit.LINE && piece.endsWith("\n"))
                    || !loadPiece()
                    || isSeparator()
                    || (unit == Unit.PARAGRAPH && isWholeLine && isBlank());
        }
        if (ended) {
            return -1;
        }
        int count = Math.min(length, piece.length() - position);
        piece.getChars(position, position + count, target, offset);
        position += count;
        return count;
    }

    @Override
    public void close() {}

    private boolean isBlank() {
        for (int i = 0; i < piece.length(); i++) {
            if (!Character.isWhitespace(piece.charAt(i)) && !Character.isSpaceChar(piece.charAt(i))) {
                return false;
            }
        }
        return true;
    }

    private boolean isSeparator() {
        return separator != null && isWholeLine && piece.strip().equals(separator);
    }

    private boolean loadPiece() throws IOException {
        boolean startsLine = piece.endsWith("\n");
        StringBuilder text = new StringBuilder();
        int c = 0;
        while (c != '\n' && text.length() < MAX_PIECE && (c = nextChar()) >= 0) {
            text.append((char) c);
        }
        piece = text.toString();
        position = 0;
        line += startsLine ? 1 : 0;
        isWholeLine = startsLine && (c == '\n' || c < 0);
        return !piece.isEmpty();
    }

    /** Every kind of line end comes as one line feed. */
    private int nextChar() throws IOException {
        while (true) {
            if (taken == buffered) {
                taken = 0;
                buffered = source.read(buffer);
            }
            if (buffered < 0) {
                return -1;
            }
            char c = buffer[taken++];
            boolean completesPair = afterReturn && c == '\n';
            afterReturn = c == '\r';
            if (!completesPair) {
                return afterReturn ? '\n' : c;
            }
        }
    }
}
