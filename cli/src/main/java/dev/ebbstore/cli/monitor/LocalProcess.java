package dev.ebbstore.cli.monitor;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.sun.tools.attach.AttachNotSupportedException;
import com.sun.tools.attach.VirtualMachine;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import javax.management.remote.JMXServiceURL;

/** A JVM on this machine, reached through the attach API. */
final class LocalProcess implements Target {
    private static final int SIGQUIT = 3;

    private final long pid;

    /** A handle knows its process's start time, so a later process with the same id is not mistaken for it. */
    private final Optional<ProcessHandle> process;

    LocalProcess(long pid) {
        this.pid = pid;
        this.process = pid > 0 && pid <= Integer.MAX_VALUE ? ProcessHandle.of(pid) : Optional.empty();
    }

    @Override
    public String label() {
        return "process " + pid;
    }

    @Override
    public boolean hasEnded() {
        return process.filter(ProcessHandle::isAlive).isEmpty();
    }

    @Override
    public Connection connect() throws IOException {
        if (hasEnded()) {
            throw new IOException("no such process. 'jcmd -l' lists the running JVMs.");
        }
        requireJvm();
        try {
            VirtualMachine jvm = VirtualMachine.attach(Long.toString(pid));
            try {
                return Connection.open(new JMXServiceURL(jvm.startLocalManagementAgent()), Map.of());
            } finally {
                jvm.detach();
            }
        } catch (AttachNotSupportedException e) {
            throw new IOException("it refuses to be attached to (" + e.getMessage() + "). Give a JMX URL instead.");
        }
    }

    /** Attaching sends SIGQUIT, which would end any other program, so a mistyped id must not get that far. */
    private void requireJvm() throws IOException {
        Path maps = Path.of("/proc", Long.toString(pid), "maps");
        boolean isJvm;
        if (Files.exists(maps)) {
            try (Stream<String> lines = Files.lines(maps, ISO_8859_1)) {
                isJvm = lines.anyMatch(line -> line.contains("/libjvm.so"));
            } catch (AccessDeniedException e) {
                throw new IOException("it belongs to another user. Run ebb as that user, or give a JMX URL.");
            }
        } else {
            isJvm = VirtualMachine.list().stream().anyMatch(jvm -> jvm.id().equals(Long.toString(pid)));
        }
        if (!isJvm) {
            throw new IOException("it is not a JVM. 'jcmd -l' lists the running JVMs.");
        }
        if (Files.exists(maps) && !survivesAttaching()) {
            throw new IOException("it is still starting, or does not handle SIGQUIT. Try again, or give a JMX URL.");
        }
    }

    /** A JVM that listens for attachers already, as under -Xrs, is sent no signal. */
    private boolean survivesAttaching() throws IOException {
        Path proc = Path.of("/proc", Long.toString(pid));
        try (Stream<String> lines = Files.lines(proc.resolve("status"), ISO_8859_1)) {
            return Files.exists(proc.resolve("root/tmp/.java_pid" + pid))
                    || lines.filter(line -> line.startsWith("SigCgt:"))
                            .map(line -> new BigInteger(line.split("\\s+", -1)[1], 16))
                            .anyMatch(caught -> caught.testBit(SIGQUIT - 1));
        }
    }
}
