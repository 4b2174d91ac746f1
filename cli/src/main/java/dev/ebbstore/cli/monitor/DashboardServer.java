package dev.ebbstore.cli.monitor;

import static java.net.HttpURLConnection.HTTP_ACCEPTED;
import static java.net.HttpURLConnection.HTTP_BAD_METHOD;
import static java.net.HttpURLConnection.HTTP_CONFLICT;
import static java.net.HttpURLConnection.HTTP_FORBIDDEN;
import static java.net.HttpURLConnection.HTTP_NOT_FOUND;
import static java.net.HttpURLConnection.HTTP_OK;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.Gson;
import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.URLDecoder;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.regex.Pattern;

/** Serves the page and what a {@link DashboardModel} knows, on loopback. No request waits for the target. */
final class DashboardServer implements AutoCloseable {
    private static final String LOOPBACK = "127.0.0.1";
    private static final String UPLOT = "/META-INF/resources/webjars/uplot/1.6.30/dist/";
    private static final List<String> FILES = List.of(
            "index.html",
            "icon.svg",
            "dashboard.css",
            "dashboard.js",
            "charts.js",
            "disk.js",
            "limits.js",
            "overview.js",
            "tables.js",
            "units.js",
            UPLOT + "uPlot.iife.min.js",
            UPLOT + "uPlot.min.css");
    private static final Map<String, String> TYPES =
            Map.of("html", "text/html", "css", "text/css", "js", "text/javascript", "svg", "image/svg+xml");

    /** Any other name is a site that has pointed its DNS here. Any port will do, since a tunnel may change it. */
    private static final Pattern OWN_HOST = Pattern.compile("(?i)(localhost|127\\.0\\.0\\.1|\\[::1])(:[0-9]{1,5})?");

    private record Reply(int status, String type, String body) {
        static Reply text(int status, String message) {
            return new Reply(status, "text/plain", message + "\n");
        }
    }

    private final Gson gson = new Gson();
    private final Map<String, Reply> files = new HashMap<>();
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final DashboardModel model;
    private final HttpServer server;

    /** Port 0 is any free one. */
    @SuppressWarnings("AddressSelection") // The address is a literal, so nothing is looked up.
    DashboardServer(DashboardModel model, int port) throws IOException {
        this.model = model;
        for (String file : FILES) {
            try (InputStream in = Objects.requireNonNull(DashboardServer.class.getResourceAsStream(file), file)) {
                String type = Objects.requireNonNull(TYPES.get(file.substring(file.lastIndexOf('.') + 1)));
                String path = file.equals("index.html") ? "/" : "/" + file.substring(file.lastIndexOf('/') + 1);
                files.put(path, new Reply(HTTP_OK, type, new String(in.readAllBytes(), UTF_8)));
            }
        }
        server = HttpServer.create(new InetSocketAddress(LOOPBACK, port), 0);
        server.createContext("/", this::handle);
        server.setExecutor(threads);
        server.start();
    }

    URI address() {
        return URI.create("http://" + LOOPBACK + ":" + server.getAddress().getPort() + "/");
    }

    @Override
    public void close() {
        server.stop(0);
        threads.shutdown();
    }

    private void handle(HttpExchange exchange) throws IOException {
        try (exchange) {
            Reply reply = route(exchange);
            Headers headers = exchange.getResponseHeaders();
            headers.set("Content-Type", reply.type + "; charset=utf-8");
            headers.set("Content-Security-Policy", "default-src 'self'; base-uri 'none'; frame-ancestors 'none'");
            headers.set("X-Content-Type-Options", "nosniff");
            headers.set("Cache-Control", "no-store");
            if (exchange.getRequestMethod().equals("HEAD")) {
                exchange.sendResponseHeaders(reply.status, -1);
            } else {
                byte[] body = reply.body.getBytes(UTF_8);
                exchange.sendResponseHeaders(reply.status, body.length);
                exchange.getResponseBody().write(body);
            }
        }
    }

    private Reply route(HttpExchange exchange) {
        String host = exchange.getRequestHeaders().getFirst("Host");
        if (host == null || !OWN_HOST.matcher(host).matches()) {
            return Reply.text(HTTP_FORBIDDEN, "The dashboard answers only as localhost. Open " + address());
        }
        String path = exchange.getRequestURI().getRawPath();
        String query = exchange.getRequestURI().getRawQuery();
        String store = query != null && query.startsWith("store=")
                ? URLDecoder.decode(query.substring("store=".length()), UTF_8)
                : null;
        boolean measuresMaps = path.equals("/measure-all");
        boolean measures = measuresMaps || path.equals("/measure");
        List<String> methods = measures ? List.of("POST") : List.of("GET", "HEAD");
        if (!methods.contains(exchange.getRequestMethod())) {
            exchange.getResponseHeaders().set("Allow", String.join(", ", methods));
            return Reply.text(HTTP_BAD_METHOD, "Use " + methods.get(0) + ".");
        }
        if (measures) {
            // Measuring changes nothing, but another site must not be able to pause the writers.
            if (!("http://" + host)
                    .equalsIgnoreCase(exchange.getRequestHeaders().getFirst("Origin"))) {
                return Reply.text(HTTP_FORBIDDEN, "Only the dashboard's own page may measure.");
            }
            return store != null && model.measure(store, measuresMaps)
                    ? Reply.text(HTTP_ACCEPTED, "Measuring.")
                    : Reply.text(HTTP_CONFLICT, "There is no such store, or the last measurement was too recent.");
        }
        return path.equals("/state")
                ? new Reply(HTTP_OK, "application/json", gson.toJson(model.state(store)))
                : files.getOrDefault(path, Reply.text(HTTP_NOT_FOUND, "Not found."));
    }
}
