package dev.ebbstore.durability;

import dev.ebbstore.internal.log.Disk;
import java.io.File;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.NoSuchFileException;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.zip.CRC32C;

/** A folder in memory whose crash loses, tears and reorders whatever was not forced: contents, names and itself. */
public final class SimulatedDisk implements Disk {
    /** Sees each call before it takes effect, and may fail or delay it. */
    interface Watcher {
        void before(String call, String file) throws IOException;
    }

    /** Gives a file another name. Without the first it makes the file, and without the second it deletes it. */
    private record Renaming(String from, String to, SimulatedFile file) {
        void applyTo(Map<String, SimulatedFile> names) {
            if (from != null) {
                names.remove(from);
            }
            if (to != null) {
                names.put(to, file);
            }
        }
    }

    volatile Watcher watcher = (call, file) -> {};

    /** Asked at each force, which does nothing if this says so. */
    volatile BooleanSupplier leavesOutForce = () -> false;

    private final Map<String, SimulatedFile> names = new TreeMap<>();
    private final Map<String, SimulatedFile> durableNames = new TreeMap<>();
    private final List<Renaming> unforced = new ArrayList<>();
    private boolean isFolderDurable;
    private int openHandles;
    private boolean locked;

    /** A disk that has just these files. */
    static SimulatedDisk of(Map<String, byte[]> files) {
        SimulatedDisk disk = new SimulatedDisk();
        files.forEach((name, bytes) -> disk.names.put(name, new SimulatedFile(bytes)));
        disk.durableNames.putAll(disk.names);
        disk.isFolderDurable = !files.isEmpty();
        return disk;
    }

    /** What a reader would see now. The arrays must not be changed. */
    synchronized Map<String, byte[]> files() {
        Map<String, byte[]> files = new TreeMap<>();
        names.forEach((name, file) -> files.put(name, file.cached));
        return files;
    }

    /** Equal for disks on which a reader would see the same. */
    synchronized String fingerprint() {
        StringBuilder all = new StringBuilder();
        files().forEach((name, bytes) -> {
            CRC32C crc = new CRC32C();
            crc.update(bytes);
            all.append(name + " " + bytes.length + " " + crc.getValue() + " ");
        });
        return all.toString();
    }

    synchronized int openHandles() {
        return openHandles;
    }

    synchronized boolean hasUnforced() {
        return !isFolderDurable
                || !unforced.isEmpty()
                || names.values().stream().anyMatch(SimulatedFile::hasUnforced);
    }

    /** What the next process finds if this one is killed: the system's cache lives on, and a crash can still follow. */
    synchronized SimulatedDisk kill() {
        SimulatedDisk copy = new SimulatedDisk();
        Map<SimulatedFile, SimulatedFile> copies = new IdentityHashMap<>();
        names.forEach((name, file) -> copy.names.put(name, copies.computeIfAbsent(file, SimulatedFile::copy)));
        durableNames.forEach(
                (name, file) -> copy.durableNames.put(name, copies.computeIfAbsent(file, SimulatedFile::copy)));
        for (Renaming step : unforced) {
            copy.unforced.add(new Renaming(step.from, step.to, copies.computeIfAbsent(step.file, SimulatedFile::copy)));
        }
        copy.isFolderDurable = isFolderDurable;
        return copy;
    }

    /** What is left when the power fails, if each unforced name and piece of a file survives with these chances. */
    synchronized SimulatedDisk crash(Random random, double namesSurvive, double piecesSurvive) {
        Map<String, SimulatedFile> left = new TreeMap<>(durableNames);
        unforced.stream().filter(step -> random.nextDouble() < namesSurvive).forEach(step -> step.applyTo(left));
        Map<String, byte[]> files = new TreeMap<>();
        if (isFolderDurable || random.nextDouble() < namesSurvive) {
            left.forEach((name, file) -> files.put(name, file.crash(random, piecesSurvive).cached));
        }
        return of(files);
    }

    /** A crash that leaves only what was forced. */
    SimulatedDisk crash() {
        return crash(new Random(0), 0, 0);
    }

    @Override
    public void makeFolder() throws IOException {
        watcher.before("makeFolder", "");
    }

    @Override
    public void forceParents() throws IOException {
        force("", () -> isFolderDurable = true, () -> {});
    }

    @Override
    public void forceFolder() throws IOException {
        Runnable effect = () -> {
            unforced.forEach(step -> step.applyTo(durableNames));
            unforced.clear();
        };
        force("", effect, () -> {});
    }

    @Override
    public List<String> list() throws IOException {
        watcher.before("list", "");
        return List.copyOf(files().keySet());
    }

    @Override
    public void unmakeFolder() throws IOException {
        watcher.before("unmakeFolder", "");
    }

    @Override
    public synchronized Lock lock(boolean shared) throws IOException {
        watcher.before("lock", "");
        if (locked) {
            throw new InUse("in this test");
        }
        locked = true;
        openHandles++;
        return new Lock() {
            @Override
            public boolean isHeld() throws IOException {
                watcher.before("isHeld", "");
                return true;
            }

            @Override
            public void renew() {
                throw new AssertionError("the lock was never lost");
            }

            @Override
            public void close() {
                synchronized (SimulatedDisk.this) {
                    locked = false;
                    openHandles--;
                }
            }
        };
    }

    @Override
    public File create(String name, String model) throws IOException {
        watcher.before("create", name);
        synchronized (this) {
            if (names.containsKey(name)) {
                throw new FileAlreadyExistsException(name);
            }
            change(new Renaming(null, name, new SimulatedFile()));
            return new Handle(name, true);
        }
    }

    @Override
    public File open(String name, boolean forWriting) throws IOException {
        watcher.before("open", name);
        synchronized (this) {
            return new Handle(name, forWriting);
        }
    }

    @Override
    public Stamp stamp(String name) throws IOException {
        watcher.before("stamp", name);
        synchronized (this) {
            SimulatedFile file = names.get(name);
            return file == null ? null : new Stamp(file, file.cached.length, FileTime.from(Instant.now()));
        }
    }

    @Override
    public void rename(String from, String to) throws IOException {
        watcher.before("rename", from);
        synchronized (this) {
            change(new Renaming(from, to, find(from)));
        }
    }

    @Override
    public void delete(String name) throws IOException {
        watcher.before("delete", name);
        synchronized (this) {
            if (names.containsKey(name)) {
                change(new Renaming(name, null, find(name)));
            }
        }
    }

    @Override
    public String pathOf(String name) {
        return "simulated/" + name;
    }

    @Override
    public String toString() {
        return "simulated";
    }

    private SimulatedFile find(String name) throws IOException {
        if (!names.containsKey(name)) {
            throw new NoSuchFileException(name);
        }
        return names.get(name);
    }

    private void change(Renaming step) {
        step.applyTo(names);
        unforced.add(step);
    }

    private void force(String name, Runnable effect, Runnable effectOfFailure) throws IOException {
        call("force", name, leavesOutForce.getAsBoolean() ? () -> {} : effect, effectOfFailure);
    }

    private void call(String call, String name, Runnable effect, Runnable effectOfFailure) throws IOException {
        Runnable outcome = effectOfFailure;
        try {
            watcher.before(call, name);
            outcome = effect;
        } finally {
            synchronized (this) {
                outcome.run();
            }
        }
    }

    private final class Handle implements File {
        private final String name;
        private final SimulatedFile file;
        private final boolean writable;
        private boolean closed;

        Handle(String name, boolean writable) throws IOException {
            this.name = name;
            this.file = find(name);
            this.writable = writable;
            openHandles++;
        }

        @Override
        public long size() throws IOException {
            watcher.before("size", name);
            return contents().length;
        }

        @Override
        public int read(long position, byte[] into, int offset, int length) throws IOException {
            watcher.before("read", name);
            byte[] contents = contents();
            int count = (int) Math.max(0, Math.min(length, contents.length - position));
            System.arraycopy(contents, (int) Math.min(position, contents.length), into, offset, count);
            return count;
        }

        @Override
        public void write(long position, byte[] bytes, int offset, int length) throws IOException {
            requireWritable();
            Consumer<Integer> part =
                    count -> file.write((int) position, Arrays.copyOfRange(bytes, offset, offset + count));
            call("write", name, () -> part.accept(length), () -> part.accept(length / 2));
        }

        @Override
        public void truncate(long size) throws IOException {
            requireWritable();
            call("truncate", name, () -> file.truncate((int) size), () -> {});
        }

        @Override
        public void force() throws IOException {
            requireWritable();
            SimulatedDisk.this.force(name, file::force, file::failToForce);
        }

        @Override
        public void close() throws IOException {
            Runnable effect = () -> {
                openHandles -= closed ? 0 : 1;
                closed = true;
            };
            call("close", name, effect, effect);
        }

        private byte[] contents() {
            synchronized (SimulatedDisk.this) {
                return file.cached;
            }
        }

        private void requireWritable() {
            if (closed || !writable) {
                throw new AssertionError(name + " is not open for writing");
            }
        }
    }
}
