package dev.ebbstore.bench.report;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;

/** A report for a terminal, for Markdown, and as a self-contained HTML page. All text is escaped. Not thread-safe. */
public final class Report {
    private static final String STYLE = """
            :root{color-scheme:light dark;--paper:#fff;--ink:#1f2328;--rule:#d8dee4}
            @media(prefers-color-scheme:dark){:root{--paper:#0d1117;--ink:#e6edf3;--rule:#30363d}}
            body{background:var(--paper);color:var(--ink);max-width:1120px;margin:2rem auto;padding:0 1rem;\
            font:15px/1.5 system-ui,-apple-system,'Segoe UI',Helvetica,Arial,sans-serif}
            h2{margin-top:2.2rem}p{max-width:52rem}
            .table{overflow-x:auto;margin:1rem 0}table{border-collapse:collapse;font-size:14px}
            th,td{padding:.2rem .7rem;text-align:left}td{border-top:1px solid var(--rule)}.continued td{border:0}
            .number{text-align:right;font-variant-numeric:tabular-nums}td.number{white-space:nowrap}
            .charts{display:flex;flex-wrap:wrap;gap:16px;align-items:flex-start;margin:1rem 0}
            .charts svg{max-width:100%;height:auto;border:1px solid var(--rule);border-radius:6px}
            """;

    private final String title;
    private final List<Block> blocks = new ArrayList<>();

    /** One part of the report in each form. A form that leaves the part out has an empty string. */
    private record Block(String text, String markdown, String html) {}

    /** Starts a report with its title. */
    public Report(String title) {
        this.title = title;
    }

    /** Starts a section. */
    public Report heading(String text) {
        return add(
                text + "\n" + "=".repeat(text.length()) + "\n",
                "## " + Markup.escapeMarkdown(text) + "\n",
                element("h2", text));
    }

    /** Adds a paragraph. */
    public Report paragraph(String text) {
        return add(wrap(text), Markup.escapeMarkdown(text) + "\n", element("p", text));
    }

    /** Adds a table. */
    public Report table(Table table) {
        return add(table.toText(), table.toMarkdown(), "<div class=\"table\">" + table.toHtml() + "</div>\n");
    }

    /** Adds a section of one table, unless that has no rows. */
    public Report section(String heading, String explanation, Table table) {
        return table.isEmpty() ? this : heading(heading).paragraph(explanation).table(table);
    }

    /** Adds charts, side by side where they fit. Only the HTML page has them. */
    public Report charts(List<? extends Chart> charts) {
        return add(
                "",
                "",
                charts.stream()
                        .map(Chart::toSvg)
                        .collect(Collectors.joining("", "<div class=\"charts\">\n", "</div>\n")));
    }

    /** Adds a section of charts, which only the HTML page has, unless there are none. */
    public Report charts(String heading, List<? extends Chart> charts) {
        return charts.isEmpty() ? this : add("", "", element("h2", heading)).charts(charts);
    }

    /** As {@link #charts(String, List)}, with a paragraph on how to read them. */
    public Report charts(String heading, String explanation, List<? extends Chart> charts) {
        return add("", "", element("h2", heading) + element("p", explanation)).charts(charts);
    }

    /** Returns lines for a terminal. */
    public String toText() {
        return "\n" + join(Block::text);
    }

    /** Returns sections to paste into a page of the docs. */
    public String toMarkdown() {
        return join(Block::markdown);
    }

    /** Returns a whole document, which needs no other file and runs no script. */
    public String toHtml() {
        return "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n"
                + "<meta name=\"viewport\" content=\"width=device-width,initial-scale=1\">\n"
                + element("title", title) + "<style>\n" + STYLE + "</style></head>\n<body>\n" + element("h1", title)
                + join(Block::html) + "</body></html>\n";
    }

    private Report add(String text, String markdown, String html) {
        blocks.add(new Block(text, markdown, html));
        return this;
    }

    private String join(Function<Block, String> form) {
        return blocks.stream().map(form).filter(part -> !part.isEmpty()).collect(Collectors.joining("\n"));
    }

    private static String wrap(String text) {
        return text.replaceAll("(.{1,118})(\\s+|$)", "$1\n");
    }

    private static String element(String tag, String text) {
        return "<" + tag + ">" + Markup.escape(text) + "</" + tag + ">\n";
    }
}
