package dev.ebbstore.cli.form;

/**
 * A column of a table that a key or a value takes.
 *
 * @param component the record's component, or {@link #WHOLE}
 * @param need whether an imported table may lack it
 * @param isText whether a cell may hold more than digits, and so may need quotes and a guard
 */
public record TableColumn(String component, Need need, boolean isText) {
    /** Stands for the component if one cell holds the whole key or value. */
    public static final String WHOLE = "";

    /** Names the shape in which an evolving value is stored, as {@code Codecs.untyped} does. */
    public static final String SHAPE = "#shape";

    /** What import does if a table lacks the column. */
    public enum Need {
        /** It refuses the table. */
        REQUIRED,
        /** It leaves the component empty, and says so. */
        EXPECTED,
        /** Only some entries have the component anyway. */
        OPTIONAL
    }

    public static TableColumn whole(boolean isText) {
        return new TableColumn(WHOLE, Need.REQUIRED, isText);
    }

    public boolean isWhole() {
        return component.equals(WHOLE);
    }

    /** The name in an export's header. The side is {@code key} or {@code value}. */
    public String name(String side) {
        return isWhole() ? side : side + "." + component;
    }
}
