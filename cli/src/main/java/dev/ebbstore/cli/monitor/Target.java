package dev.ebbstore.cli.monitor;

import dev.ebbstore.cli.CommandException;
import java.io.Closeable;
import java.io.IOException;
import java.net.MalformedURLException;
import java.net.UnknownHostException;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import javax.management.MBeanServerConnection;
import javax.management.remote.JMXConnector;
import javax.management.remote.JMXConnectorFactory;
import javax.management.remote.JMXServiceURL;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** A JVM to model. It can be connected to again and again. */
interface Target {
    int LAST_PORT = 65_535;
    String HELP =
            "A process id, HOST:PORT or a service:jmx: URL. A login comes from EBB_JMX_USER and EBB_JMX_PASSWORD.";

    String label();

    /** Blocks for as long as the JVM does not answer. */
    Connection connect() throws IOException;

    /** Whether connecting again is pointless. */
    default boolean hasEnded() {
        return false;
    }

    default CommandException unreadable(String reason) {
        return new CommandException("cannot read " + label() + ": " + reason);
    }

    /** RMI wraps the one useful line in several layers. */
    static String reason(Throwable failure) {
        Throwable root = failure;
        while (root.getCause() != null) {
            root = root.getCause();
        }
        String message = Objects.requireNonNullElse(root.getMessage(), "the connection closed");
        if (root instanceof SecurityException) {
            return message + " (set EBB_JMX_USER and EBB_JMX_PASSWORD)";
        }
        return root instanceof UnknownHostException ? "unknown host " + message : message;
    }

    record Connection(MBeanServerConnection beans, Closeable transport) implements AutoCloseable {
        @SuppressWarnings("BanJNDI") // Connecting to the JVM that the user names is the whole purpose.
        static Connection open(JMXServiceURL url, Map<String, ?> settings) throws IOException {
            JMXConnector connector = JMXConnectorFactory.connect(url, settings);
            return new Connection(connector.getMBeanServerConnection(), connector);
        }

        /** Closing is a remote call too, so it must not be waited for. */
        @Override
        public void close() {
            Daemons.start("ebb-disconnect", () -> {
                try {
                    transport.close();
                } catch (IOException ignored) {
                    // The other end has gone, which is all that closing is for.
                }
            });
        }
    }

    record Remote(String label, JMXServiceURL url, Map<String, String> environment) implements Target {
        @Override
        public Connection connect() throws IOException {
            Map<String, Object> settings = new HashMap<>();
            String user = environment.get("EBB_JMX_USER");
            if (user != null) {
                String password = environment.getOrDefault("EBB_JMX_PASSWORD", "");
                settings.put(JMXConnector.CREDENTIALS, new String[] {user, password});
            }
            return Connection.open(url, settings);
        }
    }

    /** An MBean server of this JVM. */
    record InProcess(String label, MBeanServerConnection beans) implements Target {
        @Override
        public Connection connect() {
            return new Connection(beans, () -> {});
        }
    }

    final class Parser implements ITypeConverter<Target> {
        @Override
        public Target convert(String text) {
            if (text.matches("[0-9]{1,18}")) {
                return new LocalProcess(Long.parseLong(text));
            }
            String url = text;
            if (text.matches("([\\w.-]+|\\[[\\p{XDigit}:.]+]):[0-9]{1,9}")) {
                int port = Integer.parseInt(text.substring(text.lastIndexOf(':') + 1));
                if (port < 1 || port > LAST_PORT) {
                    throw new TypeConversionException("the port is " + port + " and must be from 1 to " + LAST_PORT);
                }
                url = "service:jmx:rmi:///jndi/rmi://" + text + "/jmxrmi";
            }
            try {
                return new Remote(text, new JMXServiceURL(url), System.getenv());
            } catch (MalformedURLException e) {
                throw new TypeConversionException(
                        "'" + text + "' is no process id, HOST:PORT or JMX URL (" + e.getMessage() + ")");
            }
        }
    }
}
