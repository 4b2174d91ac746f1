package dev.ebbstore.bench.report;

import java.util.List;

/** An HTML page that needs no other file and runs no script. All text is escaped. Not thread-safe. */
public final class Page {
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
    private final StringBuilder body = new StringBuilder();

    /** Starts a page with its title. */
    public Page(String title) {
        this.title = title;
        element("h1", title);
    }

    /** Starts a section. */
    public Page heading(String text) {
        return element("h2", text);
    }

    /** Adds a paragraph. */
    public Page paragraph(String text) {
        return element("p", text);
    }

    /** Adds a table. */
    public Page table(Table table) {
        body.append("<div class=\"table\">").append(table.toHtml()).append("</div>\n");
        return this;
    }

    /** Adds charts, side by side where they fit. */
    public Page charts(List<? extends Chart> charts) {
        body.append("<div class=\"charts\">\n");
        charts.forEach(chart -> body.append(chart.toSvg()));
        body.append("</div>\n");
        return this;
    }

    /** Returns the whole document. */
    public String toHtml() {
        return "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n"
                + "<meta name=\"viewport\" content=\"width=device-width,initial-scale=1\">\n"
                + "<title>" + Markup.escape(title) + "</title>\n<style>\n" + STYLE + "</style></head>\n<body>\n"
                + body + "</body></html>\n";
    }

    private Page element(String tag, String text) {
        body.append("<" + tag + ">" + Markup.escape(text) + "</" + tag + ">\n");
        return this;
    }
}
