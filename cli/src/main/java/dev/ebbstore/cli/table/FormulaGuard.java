package dev.ebbstore.cli.table;

/** Keeps a spreadsheet from running a cell, with an apostrophe that can be taken off again without loss. */
final class FormulaGuard {
    /** Some spreadsheets take the full-width signs too. An apostrophe is guarded so that a guard is never in doubt. */
    private static final String STARTS = "=+-@\uFF1D\uFF0B\uFF0D\uFF20'";

    private FormulaGuard() {}

    static String add(String text) {
        return needsGuard(text) ? "'" + text : text;
    }

    static String remove(String text) {
        return isGuarded(text) ? text.substring(1) : text;
    }

    static boolean isGuarded(String text) {
        return text.startsWith("'") && needsGuard(text.substring(1));
    }

    private static boolean needsGuard(String text) {
        String visible = text.stripLeading();
        return !text.isEmpty()
                && (Character.isISOControl(text.charAt(0))
                        || (!visible.isEmpty() && STARTS.indexOf(visible.charAt(0)) >= 0));
    }
}
