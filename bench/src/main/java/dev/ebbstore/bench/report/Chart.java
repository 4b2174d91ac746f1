package dev.ebbstore.bench.report;

/** A picture that can stand in a {@link Report} or in a file of its own. */
public interface Chart {
    /** Returns a whole SVG document that needs no other file and follows the reader's light or dark scheme. */
    String toSvg();
}
