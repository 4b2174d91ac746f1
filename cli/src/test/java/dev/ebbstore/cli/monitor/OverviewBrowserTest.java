package dev.ebbstore.cli.monitor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.ebbstore.cli.Formats;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;

/** What the page says of a whole process, and of each kind of trouble in it. */
class OverviewBrowserTest extends InBrowser {
    private static final String NAMES = "#stores tbody a";
    private static final String LONG_NAME = "orders-" + "of-every-customer-".repeat(6) + "1";

    @Test
    void findsTheLargestAndTheRefusingAmongFiftyStores() throws Exception {
        try (WatchedJvm application = new WatchedJvm()) {
            for (int task = 1; task <= 48; task++) {
                application.ask("open", "task-" + task);
            }
            application.ask("open", LONG_NAME);
            application.ask("leak", LONG_NAME);
            application.ask("open-small", "small");
            application.ask("fill", "small");
            open(application);
            shows("#all-stores b", "50");
            shows("#status", "Refusing writes");
            shows("#banner", "Store “small”");
            assertThat(texts(NAMES)).hasSize(50).startsWith("small", LONG_NAME, "task-1", "task-2", "task-3");
            long reserved = application.ask("reserved", "");
            assertThat(Double.parseDouble(texts("#all-reserved b").get(0).replace(" MiB", "")))
                    .isCloseTo(reserved / 1048576.0, withinPercentage(1));
            photograph("overview");
            fitsAPhone("overview-narrow");

            click("[data-order=reserved] button");
            assertThat(texts(NAMES)).startsWith(LONG_NAME);
            click("[data-order=name] button");
            browser.findElement(By.id("filter")).sendKeys("TASK-4");
            assertThat(texts(NAMES)).hasSize(10).startsWith("task-4", "task-40");
            shows("#matching", "10 of 50");

            click(NAMES);
            shows("#name", "task-4");
            shows("#status", "Live");
            shows("#elsewhere", "1 other store refuses writes");
            browser.navigate().back();
            shows("#matching", "10 of 50");
        }
    }

    @Test
    void showsWhatLeakedSnapshotsKeepTogetherUntilThatIsOutOfDate(@TempDir Path folder) throws Exception {
        String name = folder.toString();
        try (WatchedJvm application = new WatchedJvm()) {
            application.ask("open-folder", name);
            application.ask("leak", name);
            application.ask("sync", name);
            open(application, name);
            shows("#together", "The log holds 0 B");
            assertThat(texts("#views tbody tr")).hasSize(5);
            // On a slow machine, the time for measuring runs out before the last snapshot.
            assertThat(texts("#views td.strong")).isNotEmpty().noneMatch(size -> size.contains("MiB"));
            assertThat(texts("#together").get(0)).containsPattern("keep [0-9.]+ MiB together, (49|50)% of the live");
            String fresh = colorOf("#together b");
            photograph("leaked");
            fitsAPhone("leaked-narrow");

            application.ask("release", name);
            shows("#measured", "out of date");
            assertThat(colorOf("#together b")).isNotEqualTo(fresh);
            photograph("leaked-stale");

            Eventually.holds(
                    () -> assertThat(texts("#measure[aria-disabled=false]")).isNotEmpty());
            browser.findElement(By.id("measure")).sendKeys(Keys.ENTER);
            shows("#maps .strong", "MiB");
            assertThat(browser.switchTo().activeElement().getDomAttribute("id")).isEqualTo("measure");
            assertThat(colorOf("#together b")).isEqualTo(fresh);
        }
    }

    @Test
    void namesTheCauseOfEachRefusal(@TempDir Path folder) throws Exception {
        try (WatchedJvm application = WatchedJvm.withSmallFiles()) {
            application.ask("open-small", "empty");
            open(application, "empty");
            shows("#status", "Live");
            application.ask("write-large", "empty");
            shows("#status", "Write too large");
            shows("#banner", "Write less in one transaction");
            photograph("too-large");
            shows("#status", "Live");
            assertThat(texts(".alarm")).isEmpty();

            application.ask("exhaust-views", "empty");
            shows("#status", "Refusing writes");
            shows("#banner", "maxOpenViews of 1,024");

            application.ask("open-shared", "starved");
            application.ask("open-shared", "greedy");
            application.ask("fill", "greedy");
            application.ask("fill", "starved");
            browser.get(server.address() + "#store=starved");
            shows("#banner", "16.0 MiB limit set by the budget \"shop.memory\"");
            shows("#banner", "\"greedy\" holds most");
            photograph("budget");

            application.ask("open-folder", folder.toString());
            application.ask("write-large", folder.toString());
            application.ask("sync", folder.toString());
            click("nav a");
            shows("#status", "Failed");
            shows("#banner", "File too large");
            assertThat(texts("#stores .state")).containsExactly("Failed", "Full", "Full", "Out of views");
            photograph("troubles");
            fitsAPhone("troubles-narrow");
        }
    }

    @Test
    void stepsThroughThePickerWithOneEntryInTheHistory() throws Exception {
        try (WatchedJvm application = new WatchedJvm()) {
            for (String name : List.of("a", "b", "c")) {
                application.ask("open", name);
            }
            open(application);
            shows("#all-stores b", "3");
            browser.findElement(By.id("store")).sendKeys(Keys.DOWN, Keys.DOWN, Keys.DOWN);
            shows("#name", "c");
            browser.navigate().back();
            shows("#all-stores b", "3");
        }
    }

    @Test
    void showsTheStoresOfAKafkaStreamsApplicationAndKeepsThemAfterItsExit(@TempDir Path folder) throws Exception {
        try (WatchedJvm application =
                WatchedJvm.running("src/test/resources/dev/ebbstore/cli/monitor/ClickCounts.java", folder.toString())) {
            open(application);
            shows("#all-stores b", "12");
            shows("#limits", "Budget “ebbstore.max.bytes”");
            shows("#limits", "of 128");
            shows("#limits a", "clicks-by-page-7");
            shows(NAMES, "click-counts/0_0/clicks-by-page-7");
            photograph("kafka-streams");
            click("[data-order=name] button");
            assertThat(texts(NAMES))
                    .isEqualTo(IntStream.rangeClosed(1, 12)
                            .mapToObj(site -> "click-counts/0_0/clicks-by-page-" + site)
                            .toList());

            click("#limits a");
            shows("#maps", Formats.count(1000));
            application.exit();
            shows("#banner", "Process ended");
            shows("#maps", Formats.count(1000));
            click("nav a");
            Eventually.holds(() -> assertThat(texts(NAMES)).hasSize(12));
        }
    }

    /** At 360 px, no table and nothing else may need scrolling sideways. */
    private static void fitsAPhone(String picture) throws Exception {
        resize(360, HEIGHT);
        Eventually.holds(() -> assertThat((List<?>) browser.executeScript("""
                return [...document.querySelectorAll('html, section, .scroll')]
                    .filter((e) => e.scrollWidth > e.clientWidth).map((e) => e.closest('[id]')?.id ?? 'page');
                """)).isEmpty());
        photograph(picture);
        resize(WIDTH, HEIGHT);
    }

    private static String colorOf(String selector) {
        return (String)
                browser.executeScript("return getComputedStyle(document.querySelector(arguments[0])).color", selector);
    }
}
