package dev.ebbstore.cli.monitor;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.security.auth.module.UnixSystem;
import java.io.File;
import java.io.IOException;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.openqa.selenium.By;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.logging.LogEntry;
import org.openqa.selenium.logging.LogType;

/** Drives the page in headless Chromium while it watches a second JVM, and leaves a picture of each state in target/screenshots. */
@Tag("browser")
abstract class InBrowser {
    static final int WIDTH = 1360;
    static final int HEIGHT = 1100;

    static ChromeDriver browser;

    DashboardServer server;

    private Poller poller;

    @BeforeAll
    static void startBrowser() {
        ChromeOptions options = new ChromeOptions()
                .setBinary(onPath("chromium"))
                .addArguments("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync")
                .addArguments("--disable-background-networking", "--disable-component-update")
                .addArguments("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1");
        options.setCapability(ChromeOptions.LOGGING_PREFS, Map.of(LogType.BROWSER, "SEVERE"));
        if (new UnixSystem().getUid() == 0) {
            options.addArguments("--no-sandbox");
        }
        // With the driver named, Selenium downloads nothing.
        browser = new ChromeDriver(
                new ChromeDriverService.Builder()
                        .usingDriverExecutable(onPath("chromedriver"))
                        .build(),
                options);
        resize(WIDTH, HEIGHT);
    }

    @AfterAll
    static void stopBrowser() {
        if (browser != null) {
            browser.quit();
        }
    }

    @AfterEach
    void pageHadNoErrors() {
        browser.get("about:blank");
        server.close();
        poller.close();
        assertThat(browser.manage().logs().get(LogType.BROWSER).getAll())
                .extracting(LogEntry::getMessage)
                .allMatch(message -> message.matches(".*/(state|measure)\\b.* Failed to load resource.*"));
    }

    void open(WatchedJvm application) throws IOException, InterruptedException {
        open(application, "");
    }

    void open(WatchedJvm application, String store) throws IOException, InterruptedException {
        open(Long.toString(application.pid()), store);
    }

    /** The empty name opens the overview. */
    void open(String address, String store) throws IOException, InterruptedException {
        Target target = new Target.Parser().convert(address);
        DashboardModel model = new DashboardModel(target);
        poller = Poller.start(target, model, Duration.ofMillis(500), Duration.ofSeconds(30));
        server = new DashboardServer(model, 0);
        browser.get(server.address() + (store.isEmpty() ? "" : "#store=" + URLEncoder.encode(store, UTF_8)));
    }

    /** A window cannot be as narrow as a phone, so this sets the size of the page alone. */
    static void resize(int width, int height) {
        browser.executeCdpCommand(
                "Emulation.setDeviceMetricsOverride",
                Map.of("width", width, "height", height, "deviceScaleFactor", 1, "mobile", false));
    }

    static void click(String selector) {
        browser.findElement(By.cssSelector(selector)).click();
    }

    /** The text of each visible match. */
    static List<String> texts(String selector) {
        List<?> found = (List<?>) browser.executeScript("""
                return [...document.querySelectorAll(arguments[0])]
                    .filter((e) => e.checkVisibility()).map((e) => e.innerText);
                """, selector);
        return found.stream().map(String::valueOf).toList();
    }

    static void shows(String selector, String text) throws InterruptedException {
        String script =
                "const e = document.querySelector(arguments[0]); return e?.checkVisibility() ? e.innerText : ''";
        Eventually.holds(() -> assertThat((String) browser.executeScript(script, selector))
                .as(selector)
                .contains(text));
    }

    /** Counts the coloured pixels, since axes and grid are grey. */
    static long paintedPixels(String chart) {
        return (Long) browser.executeScript("""
                const canvas = document.querySelector(arguments[0] + ' canvas');
                const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
                return data.filter((red, i) => i % 4 === 0 && data[i + 3] > 128 && data[i + 2] - red > 80).length;
                """, chart);
    }

    static String background() {
        return browser.findElement(By.tagName("body")).getCssValue("background-color");
    }

    static void photograph(String state) throws IOException {
        Path folder = Files.createDirectories(Path.of("target", "screenshots"));
        Object wholePage = browser.executeScript(
                "return { x: 0, y: 0, width: innerWidth, height: document.documentElement.scrollHeight, scale: 1 }");
        Map<String, Object> picture = browser.executeCdpCommand(
                "Page.captureScreenshot", Map.of("captureBeyondViewport", true, "clip", wholePage));
        Files.write(folder.resolve(state + ".png"), Base64.getDecoder().decode((String) picture.get("data")));
    }

    private static File onPath(String program) {
        return Arrays.stream(System.getenv("PATH").split(File.pathSeparator))
                .map(folder -> new File(folder, program))
                .filter(File::canExecute)
                .findFirst()
                .orElseThrow(() -> new AssertionError(program + " is not on the PATH"));
    }
}
