package dev.ebbstore.bench.suites;

import dev.ebbstore.bench.harness.Operation;
import dev.ebbstore.bench.harness.Work;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/** The least that a synced commit can do: write a few bytes over old ones, so that the file's size stays, and force. */
final class BareLog implements Operation {
    private static final int RECORD_BYTES = 64;
    private static final int PAGE_BYTES = 4096;
    private static final int FILE_BYTES = 1 << 20;

    private final ByteBuffer record = ByteBuffer.allocateDirect(RECORD_BYTES);
    private final FileChannel channel;
    private long written;

    private BareLog(Path file) {
        try {
            channel = FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
            // Report by page: after one large write, Linux may cache the file in large pages and write those back
            // whole.
            for (long at = channel.size(); at < FILE_BYTES; at += PAGE_BYTES) {
                write(ByteBuffer.allocate(PAGE_BYTES), at);
            }
            channel.force(true);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static Work in(Path file) {
        return new Work(1, 1, thread -> new BareLog(file));
    }

    @Override
    public long run() {
        try {
            write(record.clear().putLong(0, written), written % FILE_BYTES);
            channel.force(false);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        written += RECORD_BYTES;
        return written;
    }

    @Override
    public void close() {
        try {
            channel.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void write(ByteBuffer bytes, long at) throws IOException {
        while (bytes.hasRemaining()) {
            channel.write(bytes, at + bytes.position());
        }
    }
}
