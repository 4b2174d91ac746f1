package dev.ebbstore.bench.report;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ebbstore.bench.report.LineChart.Point;
import java.io.StringReader;
import java.util.List;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.w3c.dom.Document;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;
import org.xml.sax.InputSource;

class ReportTest {
    private static final String MARKUP = "<b>\"100%s\" & more</b>";

    @Test
    void textStaysTextInChartsAndPages() throws Exception {
        Chart bars = new BarChart(MARKUP, MARKUP).bar(MARKUP, 0, 1, 0);
        Chart lines = new LineChart(MARKUP, Axis.linear(MARKUP), Axis.logarithmic(MARKUP))
                .band(MARKUP, 0, 1)
                .line(MARKUP, 0, List.of(new Point(0, 0), new Point(1, 5)));
        for (Chart chart : List.of(bars, lines)) {
            Document svg = parse(chart);
            assertThat(svg.getElementsByTagName("b").getLength()).isZero();
            assertThat(svg.getDocumentElement().getTextContent()).contains(MARKUP);
        }
        String html = new Report(MARKUP)
                .heading(MARKUP)
                .paragraph(MARKUP)
                .table(new Table(Table.text(MARKUP)).row(MARKUP))
                .charts(List.of(bars, lines))
                .toHtml();
        assertThat(html).doesNotContain("<b>", "NaN", "Infinity").contains("&lt;b&gt;");
    }

    @Test
    void barsAreProportionalToTheirValues() throws Exception {
        NodeList boxes = parse(new BarChart("title", "unit").bar("a", 0, 8, 0).bar("b", 1, 2, 0))
                .getElementsByTagName("rect");
        assertThat(width(boxes, 1)).isEqualTo(4 * width(boxes, 2));
    }

    @Test
    void axesEndOnRoundNumbers() {
        Axis.Scale linear = Axis.linear("").fit(new double[] {3, 830}, 0, 100);
        assertThat(linear.ticks()).map(Axis.Tick::label).containsExactly("0", "200", "400", "600", "800", "1,000");
        assertThat(linear.pixel(250)).isEqualTo(25);
        Axis.Scale logarithmic = Axis.logarithmic("").fit(new double[] {0.3, 7}, 100, 0);
        assertThat(logarithmic.ticks()).map(Axis.Tick::label).containsExactly("0.1", "1", "10");
        assertThat(logarithmic.pixel(1)).isEqualTo(50);
    }

    @Test
    void textTablesAlign() {
        Table table = new Table(Table.text("Row"), Table.numbers("ns"))
                .row("get", "830")
                .row("scan", "2");
        assertThat(table.toText()).isEqualTo("Row    ns\n----  ---\nget   830\nscan    2\n");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ' ',
            value = {"0 0", "0.004 0.00", "2.5 2.50", "99.96 100", "12.34 12.3", "1234567 1,230,000", "NaN n/a"})
    void figuresHaveThreeDigits(double value, String expected) {
        assertThat(Figures.number(value)).isEqualTo(expected);
    }

    private static double width(NodeList boxes, int index) {
        return Double.parseDouble(((Element) boxes.item(index)).getAttribute("width"));
    }

    private static Document parse(Chart chart) throws Exception {
        return DocumentBuilderFactory.newInstance()
                .newDocumentBuilder()
                .parse(new InputSource(new StringReader(chart.toSvg())));
    }
}
