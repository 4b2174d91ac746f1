package dev.ebbstore.cli.monitor;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ebbstore.cli.Formats;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.By;
import org.openqa.selenium.WebElement;

/** The page of one store, as it and its process come and go. */
class BrowserTest extends InBrowser {
    private static final String ODD_NAME = "z <b>\"a,b\"</b> & 100%+é#";

    @Test
    void followsStoresThatComeAndGoUntilTheProcessEnds() throws Exception {
        try (WatchedJvm application = new WatchedJvm()) {
            open(application);
            shows("#empty", "No store is open");
            photograph("no-store");

            application.ask("open", "first");
            application.ask("open", ODD_NAME);
            application.ask("hold", ODD_NAME);
            shows("#store", ODD_NAME);
            browser.findElement(By.cssSelector("#store option:last-child")).click();
            shows("#maps", WatchedJvm.MARKUP);
            shows("#views td", WatchedJvm.MARKUP);
            assertThat(browser.findElements(By.cssSelector("main img, header b, #stores b, #name b")))
                    .isEmpty();

            shows("#views td.strong", "KiB");
            String promised =
                    browser.findElement(By.cssSelector("#views td.strong")).getDomAttribute("title");
            Eventually.holds(() -> assertThat(paintedPixels("#memory-chart")).isGreaterThan(10));
            shows("#slabs td:nth-child(3)", "%");
            browser.findElement(By.cssSelector("#theme [value=light]")).click();
            photograph("light");
            String light = background();
            browser.findElement(By.cssSelector("#theme [value=dark]")).click();
            photograph("dark");
            assertThat(background()).isNotEqualTo(light);

            assertThat(promised).isEqualTo(Formats.count(application.ask("release", ODD_NAME), "byte"));
            shows("#views", "None is open");
            application.ask("close", ODD_NAME);
            shows("#banner", ODD_NAME + "” is not open. The figures below are from");
            shows("#maps", "1,000");
            photograph("store-closed");
            application.ask("open", ODD_NAME);
            shows("#maps", "no maps yet");

            application.ask("hold", ODD_NAME);
            shows("#maps", "1,000");
            application.ask("close", ODD_NAME);
            application.ask("close", "first");
            shows("#status", "Closed");
        }
        shows("#banner", "Process ended");
        shows("#maps", "1,000");
        photograph("ended");
    }

    @Test
    void showsTheLimitThatBindsAStoreThatRefusesWritesAndTheBytesOfItsMaps() throws Exception {
        try (WatchedJvm application = new WatchedJvm("-XX:MaxDirectMemorySize=32m")) {
            application.ask("open-small", "small");
            application.ask("hold", "small");
            open(application, "small");
            shows("#reserved", "4 MiB limit set by maxBytes");
            shows("#status", "Live");
            shows("#views .strong", "KiB");
            shows("#maps", "not measured");

            application.ask("fill", "small");
            shows("#status", "Refusing writes");
            shows("#banner", "raise maxBytes");
            Eventually.holds(
                    () -> assertThat(texts("#measure[aria-disabled=false]")).isNotEmpty());
            browser.findElement(By.id("measure")).click();
            shows("#maps .strong", "MiB");
            photograph("refusing");

            application.ask("raise", "small");
            boolean capped = Runtime.version().feature() < 22;
            shows("#reserved", capped ? "limit set by direct memory" : "64 MiB limit set by maxBytes");
            shows("#status", "Live");
            application.ask("fill", "small");
            shows("#banner", capped ? "-XX:MaxDirectMemorySize" : "raise maxBytes");
            photograph("refusing-again");
        }
    }

    @Test
    void showsTheDiskOnlyForADurableStore(@TempDir Path folder) throws Exception {
        String name = folder.toString();
        try (WatchedJvm application = new WatchedJvm()) {
            application.ask("open-folder", name);
            application.ask("hold", name);
            open(application, name);
            shows("#unsynced b", "3");
            application.ask("sync", name);
            shows("#unsynced", "Every commit is on disk");
            shows("#force", "the longest");
            shows("#log b", "B");
            Eventually.holds(() -> assertThat(paintedPixels("#log-chart")).isGreaterThan(10));
            application.ask("release", name);
            shows("#versions", "1 version waiting to be freed");
            photograph("durable");

            application.ask("close", name);
            application.ask("open", "in memory");
            browser.get(server.address() + "#store=in+memory");
            shows("#maps", "no maps yet");
            assertThat(browser.findElements(By.className("durable"))).noneMatch(WebElement::isDisplayed);
            assertThat(browser.findElement(By.id("versions")).getText()).doesNotContain("freed");
        }
    }

    @Test
    void outlastsAHangARestartAndItsOwnServer() throws Exception {
        int port = WatchedJvm.freePort();
        try (WatchedJvm application = WatchedJvm.listeningOn(port, "authenticate=false")) {
            application.ask("open", "before");
            open("127.0.0.1:" + port, "");
            shows("#store", "before");
            application.signal("STOP");
            shows("#banner", "Not answering");
            browser.navigate().refresh();
            shows("#banner", "The figures below are from");
            photograph("stalled");
            application.signal("CONT");
            shows("#status", "Live");
        }
        shows("#banner", "Connection lost");
        photograph("lost");
        try (WatchedJvm application = WatchedJvm.listeningOn(port, "authenticate=false")) {
            application.ask("open", "after");
            application.ask("hold", "after");
            shows("#stores a", "after");
            click("#stores a");
            shows("#maps", "1,000");
            shows("#status", "Live");
            browser.findElement(By.id("repeat")).click();
            shows("#views .strong", "KiB");
            server.close();
            shows("#banner", "Dashboard stopped");
            photograph("offline");
        }
    }
}
