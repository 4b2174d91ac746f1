package dev.ebbstore;

import dev.ebbstore.alloc.Heap;
import dev.ebbstore.internal.Engine;
import dev.ebbstore.internal.Settings;
import dev.ebbstore.internal.api.Limits;
import dev.ebbstore.internal.api.Names;
import dev.ebbstore.internal.batch.Batchers;
import dev.ebbstore.internal.catalog.MapHandle;
import dev.ebbstore.internal.catalog.MapType;
import dev.ebbstore.internal.diagnostics.DroppedStores;
import dev.ebbstore.internal.format.Checkpoints;
import dev.ebbstore.internal.log.Disk;
import dev.ebbstore.internal.log.RealDisk;
import dev.ebbstore.internal.map.Conversion;
import dev.ebbstore.internal.map.MapOpener;
import dev.ebbstore.internal.map.Updates;
import dev.ebbstore.internal.reader.History;
import dev.ebbstore.internal.reader.UpTo;
import dev.ebbstore.internal.sync.Headroom;
import dev.ebbstore.internal.view.View;
import java.io.InputStream;
import java.io.OutputStream;
import java.lang.ref.Reference;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.TimeUnit;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.ObjLongConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Named ordered maps in off-heap memory, with strictly serializable transactions and snapshots that never wait.
 * Thread-safe. Once it is closed, every method but {@link #close} throws {@link IllegalStateException}.
 *
 * <pre>{@code
 * try (Store store = Store.builder().open(Path.of("shop"))) {
 *     LongMap stock = store.longMap("stock");
 *     store.write(tx -> stock.put(tx, 7, 40));
 *     long left = store.read(now -> stock.getOrDefault(now, 7, 0));
 * }
 * }</pre>
 *
 * <p>A map is made, in a transaction of its own, the first time that it is asked for. After that it must be asked for
 * with the same codecs and aggregate. Asking is O(log maps), and the handle can be kept. Names have 1 to 1,000
 * characters.
 *
 * <p>Asking for a map throws {@link IllegalArgumentException} if its name is out of those bounds, if it was made as
 * another type, or if the store knows another {@link Aggregate} of the same name. Making one may throw what
 * {@link #write} does, so open maps before a transaction and not inside it.
 */
public final class Store implements AutoCloseable {
    final Engine engine;

    private final Runnable endWatch;

    Store(Engine engine) {
        this.engine = engine;
        this.endWatch = DroppedStores.watch(this, engine.lifetime.name, engine::closeDropped);
    }

    /** {@return a builder with the default settings} */
    public static Builder builder() {
        return new Builder();
    }

    /**
     * Lists the versions of a folder that {@link Builder#upTo(long)} can choose, oldest first. It reads the logs and
     * loads no data, and the folder's store may be running.
     *
     * @param folder that of a durable store
     * @param visitor gets when each version was logged, and its number; the time is {@link Instant#EPOCH} for a version
     *     that was written in format 2
     * @throws StoreException if there is no store or the folder is unreadable; or, after all that is intact has been
     *     listed, if a log is damaged
     * @see Builder#keepHistory
     */
    public static void history(Path folder, ObjLongConsumer<Instant> visitor) {
        Objects.requireNonNull(visitor, "visitor");
        History.list(
                new RealDisk(folder), entry -> visitor.accept(Instant.ofEpochMilli(entry.millis()), entry.version()));
    }

    /** {@return the store's name} */
    public String name() {
        engine.lifetime.requireOpen();
        return engine.lifetime.name;
    }

    /**
     * Opens a map from {@code long} to {@code long}.
     *
     * @param name the map's name
     * @return its handle
     */
    public LongMap longMap(String name) {
        return new LongMap(this, openMap(name, MapType.numbers("")));
    }

    /**
     * Opens a map from {@code long} to {@code long} that keeps an aggregate of its values.
     *
     * @param name the map's name
     * @param aggregate what {@link LongMap#aggregate} computes
     * @return its handle
     */
    public LongMap longMap(String name, Aggregate aggregate) {

        return new LongMap(this, openMap(name, MapType.numbers(bind(aggregate))));
    }

    /**
     * Opens a map of encoded keys and values.
     *
     * @param <K> the type of the keys
     * @param <V> the type of the values
     * @param name the map's name
     * @param keys encodes the keys, and so decides their order
     * @param values encodes the values
     * @return its handle
     */
    public <K, V> OrderedMap<K, V> map(String name, Codec<K> keys, Codec<V> values) {
        MapOpener.Opened<V> opened = call(() -> engine.maps.open(name, keys, values));
        return new OrderedMap<>(this, opened.map(), keys, values, opened.values());
    }

    /**
     * Opens a map from encoded keys to {@code long} values that keeps an aggregate of them.
     *
     * @param <K> the type of the keys
     * @param name the map's name
     * @param keys encodes the keys, and so decides their order
     * @param aggregate what {@link OrderedMap#aggregate} computes
     * @return its handle
     */
    public <K> OrderedMap<K, Long> map(String name, Codec<K> keys, Aggregate aggregate) {

        MapType type = MapType.of(keys, Codecs.LONG, bind(aggregate));
        return new OrderedMap<>(this, openMap(name, type), keys, Codecs.LONG);
    }

    /**
     * Rewrites a map with other codecs, in one transaction, if it still has the old ones. Otherwise it does nothing, so
     * a program can call it at each start, before it opens the map. If it throws, the map is as it was. The store needs
     * room for the old entries and the new together. Handles from before then work only with snapshots from before.
     * The map keeps its aggregate if its values stay {@link Codecs#LONG}. O(n log n).
     *
     * <p>If the old values are {@link Codecs#evolving}, their class must have every component, constant and case of the
     * class that last opened the map.
     *
     * @param <A> the type of the old keys
     * @param <B> the type of the old values
     * @param <K> the type of the new keys
     * @param <V> the type of the new values
     * @param name the map's name
     * @param oldKeys the codec of the keys until now
     * @param oldValues the codec of the values until now
     * @param newKeys the codec of the keys from now on
     * @param newValues the codec of the values from now on
     * @param function makes the new entry, or returns null to leave one out. It may run again, as a body of
     *     {@link #write} does.
     * @return whether the map was converted by this call
     * @throws IllegalArgumentException if two entries get the same key, the new codecs are the old ones, or the old class lacks something
     * @throws StoreFullException if the entries do not fit twice
     */
    public <A, B, K, V> boolean convertMap(
            String name,
            Codec<A> oldKeys,
            Codec<B> oldValues,
            Codec<K> newKeys,
            Codec<V> newValues,
            BiFunction<? super A, ? super B, ? extends Map.@Nullable Entry<? extends K, ? extends V>> function) {
        engine.lifetime.requireOpen();
        return new Conversion<>(name, oldKeys, oldValues, newKeys, newValues, function).run(engine.views, this);
    }

    /**
     * Opens an inverted index. It is made, named and dropped as a map is.
     *
     * @param name the index's name
     * @return its handle
     */
    public InvertedIndex invertedIndex(String name) {
        return new InvertedIndex(openMap(name, MapType.INDEX));
    }

    /**
     * Opens a view of the current version. Lock-free; through a {@link Client} it is wait-free too.
     *
     * @return a snapshot, which the caller must close
     * @throws StoreException if {@code maxOpenViews} are open
     */
    public Snapshot snapshot() {
        return new Snapshot(engine.leaks.watch(engine.views.snapshot(this)));
    }

    /**
     * Begins a transaction. In exclusive mode this waits for the open one to end.
     *
     * @return a transaction, which the caller must commit or close
     * @throws IllegalStateException if this thread is inside a write already, or holds up {@link Reclamation#RCU}
     * @throws StoreException if {@code maxOpenViews} are open, or the thread is interrupted while it waits
     */
    public Transaction begin() {
        return new Transaction(engine.leaks.watch(engine.views.begin(this)));
    }

    /**
     * As {@link #begin}, but gives up if other writers keep it waiting for too long.
     *
     * @param patience how long to wait for the turn; if it is zero or negative, there is no wait
     * @return a transaction, which the caller must commit or close, or nothing if the time ran out
     * @throws IllegalStateException if this thread is inside a write already, or holds up {@link Reclamation#RCU}
     * @throws StoreException if {@code maxOpenViews} are open, or the thread is interrupted while it waits
     */
    public Optional<Transaction> tryBegin(Duration patience) {
        long nanos = Math.max(0, TimeUnit.NANOSECONDS.convert(Objects.requireNonNull(patience, "patience")));
        View tx = engine.views.tryBegin(this, nanos);
        return tx == null ? Optional.empty() : Optional.of(new Transaction(engine.leaks.watch(tx)));
    }

    /**
     * Runs a body in a transaction, and commits. If the body throws, nothing changes and the exception passes on.
     * Unless writers are exclusive, the body runs again after each conflict, so it should have no other effect. After
     * four conflicts, other commits wait for it.
     *
     * @param body makes the changes
     * @throws IllegalStateException if this thread is inside a write already, or holds up {@link Reclamation#RCU}
     * @throws StoreFullException if the changes do not fit
     * @throws StoreException if {@code maxOpenViews} are open, the thread is interrupted while it waits, or the disk of
     *     a durable store has failed
     * @see #begin
     */
    public void write(Consumer<Transaction> body) {
        Objects.requireNonNull(body, "body");
        engine.views.write(this, tx -> body.accept(new Transaction(tx)));
    }

    /**
     * As {@link #write}, for a body that has a result.
     *
     * @param <T> the type of the result
     * @param body makes the changes
     * @return what the run of the body that committed returned, which may be null
     * @throws IllegalStateException if this thread is inside a write already, or holds up {@link Reclamation#RCU}
     * @throws StoreFullException if the changes do not fit
     * @throws StoreException if {@code maxOpenViews} are open, the thread is interrupted while it waits, or the disk of
     *     a durable store has failed
     */
    public <T extends @Nullable Object> T update(Function<Transaction, T> body) {
        Objects.requireNonNull(body, "body");
        return Updates.run(engine.views, this, tx -> body.apply(new Transaction(tx)));
    }

    /**
     * Runs a body in a snapshot, and closes that. The result must not need the snapshot, as a cursor or a stream does.
     *
     * @param <T> the type of the result
     * @param body reads the maps
     * @return what the body returned, which may be null
     * @throws StoreException if {@code maxOpenViews} are open
     */
    public <T extends @Nullable Object> T read(Function<Snapshot, T> body) {
        Objects.requireNonNull(body, "body");
        try (Snapshot now = new Snapshot(engine.views.snapshot(this))) {
            return body.apply(now);
        }
    }

    /**
     * Opens a client. Lock-free.
     *
     * @return a client, which the caller must close
     * @throws StoreException if {@code maxOpenViews} are open
     */
    public Client client() {
        return new Client(engine.views, engine.leaks.watch(engine.views.client(this)));
    }

    /**
     * Sleeps until the store has reached a version, so that a feed of changes need not poll. Commits pay nothing for
     * this while nobody waits. In a durable store the version is then visible, but may not be on disk yet.
     *
     * <pre>{@code
     * if (store.awaitVersion(seen.version() + 1, Duration.ofSeconds(1))) {
     *     Snapshot next = store.snapshot(); // Compare it with the one that was seen.
     * }
     * }</pre>
     *
     * @param version the least {@link ReadView#version} that a new snapshot should have
     * @param timeout how long to wait at most; with zero or less, the call does not wait
     * @return whether the version was reached in time
     * @throws IllegalStateException if the store is closed, or closes before it reaches the version
     * @throws StoreException if the thread is interrupted while it waits
     */
    public boolean awaitVersion(long version, Duration timeout) {
        long nanos = TimeUnit.NANOSECONDS.convert(Objects.requireNonNull(timeout, "timeout"));
        return call(() -> engine.views.awaitVersion(version, nanos));
    }

    /**
     * Moves a read-only store to the newest version of its folder, in one step. Open snapshots keep theirs. It takes
     * time in proportion to the change, unless the owner has deleted the logs in between: then it loads the folder
     * again. If it throws, the store is as it was, and the call can be repeated.
     *
     * @return the version that new snapshots have
     * @throws IllegalStateException if the store is not from {@link Builder#openReadOnly}
     * @throws StoreFullException if the changes do not fit
     * @throws StoreException if the folder is gone, unreadable or damaged, or now holds another store or an older
     *     version; or if {@code maxOpenViews} are open
     */
    public long catchUp() {
        return call(engine::catchUp);
    }

    /**
     * Starts a batcher with a latency bound of 50 ms and buffers of 1 MiB.
     *
     * @return a batcher, which closes with the store at the latest
     * @throws StoreException if {@code maxOpenViews} are open
     * @see #batcher(Duration, int)
     */
    public Batcher batcher() {
        return batcher(Batchers.DEFAULT_LATENCY, Batchers.DEFAULT_BUFFER_BYTES);
    }

    /**
     * Starts a batcher, and its thread.
     *
     * @param latency from 1 ms to 1 hour: how soon an update is to be visible, unless other writers hold it up
     * @param bufferBytes the size of each producer's buffer, from 1 KiB to 1 GiB, rounded up to a power of two. An
     *     update takes 24 bytes plus its encoded key and value, rounded up to a multiple of 32.
     * @return a batcher, which closes with the store at the latest
     * @throws StoreException if {@code maxOpenViews} are open
     * @throws IllegalArgumentException if the latency or the size is out of its range
     */
    public Batcher batcher(Duration latency, int bufferBytes) {
        engine.requireWritable();
        return new Batcher(engine.batchers, engine.batchers.open(latency, bufferBytes), this);
    }

    /**
     * Reads the counters, without making any reader or writer wait. O(maps log maps + open views).
     *
     * @return the present figures
     */
    public MemoryStats stats() {
        engine.lifetime.requireOpen();

        return call(() -> new MemoryStats(engine.figures));
    }

    /**
     * Walks every live version, and checks the reference counts, trees, aggregates, free lists and counters against
     * the walk. It waits for open transactions, and new ones wait for it; readers go on. O(live tuples) in time and
     * in Java heap.
     *
     * <p>A durable store then reads the files of its folder. If one is damaged or missing, it writes the folder anew
     * from memory, and logs a warning. A read-only store reads them too, and throws.
     *
     * @throws StoreException at the first difference, or if a bad file cannot be replaced
     * @throws IllegalStateException if this thread has a transaction open
     */
    public void verify() {
        run(engine::verify);
    }

    /**
     * Raises the limit that {@link Builder#maxBytes} set, with effect at once. Any thread may call this, even inside a
     * transaction.
     *
     * @param bytes from the present limit to 512 GiB
     * @throws IllegalArgumentException if that would lower the limit, or is too large
     */
    public void maxBytes(long bytes) {
        run(() -> {
            Headroom.require();
            engine.lifetime.requireOpen();
            engine.heap.raiseMaxBytes(
                    Limits.inRange("maxBytes, which can only rise,", bytes, engine.heap.maxBytes(), Heap.MAX_BYTES));
        });
    }

    /**
     * Returns empty chunks of memory to the operating system. Readers go on, and a writer may wait briefly.
     *
     * @return how many bytes were returned
     */
    public long trim() {
        return call(engine.compaction::trim);
    }

    /**
     * Moves the current version out of sparse slabs and needless chunks, and then trims. It commits many short
     * transactions that change no entry, so readers go on and writers take turns with it. What an open snapshot reads
     * stays where it is, so close old ones first. O(live tuples). If it throws, no entry is lost.
     *
     * <p>A durable store then writes its folder anew. No file there holds removed data any more, unless
     * {@link Builder#keepHistory} asks for it.
     *
     * @return how many bytes of memory were returned to the operating system
     * @throws IllegalStateException if this thread is inside a write, or another is compacting
     * @throws StoreException if {@code maxOpenViews} are open, the thread is interrupted, or the disk fails
     * @throws StoreFullException if there is no room even to remove an entry
     */
    public long compact() {
        return call(engine::compact);
    }

    /**
     * Writes the current version of all maps to a file, while readers and writers go on. The file is replaced
     * atomically and forced to disk, so a crash or a failure leaves a whole checkpoint there, the old or the new. O(n).
     *
     * @param path a file in a folder that exists
     * @throws StoreException if the file cannot be written, or the thread is interrupted
     * @throws IllegalArgumentException if the path is one that a store's folder needs for its own files
     * @see Builder#restore(Path)
     */
    public void checkpoint(Path path) {
        engine.lifetime.requireOpen();
        RealDisk.requireNoStoresFile(Objects.requireNonNull(path, "path"));
        run(() -> Checkpoints.write(engine.views, path));
    }

    /**
     * Writes a checkpoint to a stream, as {@link #checkpoint(Path)} does to a file. The stream is flushed, not closed.
     *
     * @param out gets the bytes that such a file would have
     * @throws StoreException if the stream fails
     * @see Builder#restore(InputStream)
     */
    public void checkpoint(OutputStream out) {
        engine.lifetime.requireOpen();
        run(() -> Checkpoints.write(engine.views, out));
    }

    /**
     * Waits until all earlier commits are on disk, and so all that any snapshot has shown so far. It does not wait for
     * updates that are still queued in a {@link Batcher}. For a store in memory it does nothing.
     *
     * @throws StoreException if the disk has failed before they were written, the folder is no longer this store's, or
     *     the thread is interrupted
     * @see Builder#syncInterval
     */
    public void sync() {
        run(engine::sync);
    }

    /**
     * Refuses new views and commits at once. Open views can still be read, and the memory goes when the last of them
     * closes. Closing twice is harmless. Any open {@link Batcher} is closed first, which waits for its queued updates
     * unless it makes no progress for ten seconds.
     * A durable store then waits until all commits are on disk, and unlocks its folder.
     *
     * @throws StoreException if batched updates were lost and their producer has not been told, or commits could
     *     not be written, or the folder is no longer this store's, or the disk has done nothing for 30 seconds; the
     *     store is closed all the same
     */
    @Override
    public void close() {
        endWatch.run();
        engine.close();
    }

    @Override
    public String toString() {
        return engine.lifetime.toString();
    }

    private MapHandle openMap(String name, MapType type) {
        return call(() -> engine.maps.open(name, type));
    }

    /** Returns the aggregate's name. */
    private String bind(Aggregate aggregate) {
        engine.aggregates.bind(aggregate.name(), aggregate.monoid);
        return aggregate.name();
    }

    /** Keeps this store reachable meanwhile, or a caller's last use of it could be taken for dropping it. */
    private <T> T call(Supplier<T> work) {
        try {
            return work.get();
        } finally {
            Reference.reachabilityFence(this);
        }
    }

    private void run(Runnable work) {
        try {
            work.run();
        } finally {
            Reference.reachabilityFence(this);
        }
    }

    /** The settings of a store, each with a default. Not thread-safe. */
    public static final class Builder {
        private static final int MOST_OPEN_VIEWS = 65_536;
        private static final Duration LEAST_INTERVAL = Duration.ofMillis(1);
        private static final Duration MOST_INTERVAL = Duration.ofHours(24);
        private static final Duration MOST_HISTORY = Duration.ofDays(36_500);

        private final Settings settings = new Settings();

        private Builder() {}

        /**
         * Names the store, for messages and monitoring. By default it gets a name of its own.
         *
         * @param storeName 1 to 1,000 characters
         * @return this builder
         * @throws IllegalArgumentException if the name is empty or too long
         */
        public Builder name(String storeName) {
            settings.name = Names.check("A store", storeName);
            return this;
        }

        /**
         * Limits all the off-heap memory that the store holds, which it takes only as needed. The store stops sooner if
         * the JVM, its container or the machine has less room: see {@link MemoryLimit}.
         *
         * @param bytes from 2 MiB to 512 GiB, which is the default
         * @return this builder
         * @throws IllegalArgumentException if the limit is out of that range
         */
        public Builder maxBytes(long bytes) {
            settings.maxBytes = Limits.inRange("maxBytes", bytes, Heap.MIN_BYTES, Heap.MAX_BYTES);
            return this;
        }

        /**
         * Makes the store keep within a limit that it shares with others, as well as within its own.
         *
         * @param shared none by default
         * @return this builder
         */
        public Builder budget(MemoryBudget shared) {
            settings.budget = shared.shared;
            return this;
        }

        /**
         * Limits how many snapshots, transactions and clients may be open at once. A high limit costs no time.
         *
         * @param views from 1 to 65,536; 1,024 by default
         * @return this builder
         * @throws IllegalArgumentException if the limit is out of that range
         */
        public Builder maxOpenViews(int views) {
            settings.maxOpenViews = (int) Limits.inRange("maxOpenViews", views, 1, MOST_OPEN_VIEWS);
            return this;
        }

        /**
         * Chooses how overlapping transactions are handled.
         *
         * @param mode {@link WriterMode#EXCLUSIVE} by default
         * @return this builder
         */
        public Builder writerMode(WriterMode mode) {
            settings.writerMode = Objects.requireNonNull(mode, "mode");
            return this;
        }

        /**
         * Chooses how old versions are found to be garbage.
         *
         * @param algorithm {@link Reclamation#PSWF} by default
         * @return this builder
         */
        public Builder reclamation(Reclamation algorithm) {
            settings.reclamation = Objects.requireNonNull(algorithm, "algorithm");
            return this;
        }

        /**
         * Chooses who frees a version once its last reader has left.
         *
         * @param who {@link Collector#LAST_READER} by default
         * @return this builder
         */
        public Builder collector(Collector who) {
            settings.collector = Objects.requireNonNull(who, "who");
            return this;
        }

        /**
         * Chooses where bulk operations on more than about 8,000 entries run. It also fetches memory while a store
         * loads. The store never shuts the pool down.
         * The calling thread takes the place of one worker, and does whatever no other is free for. It never runs
         * another task of the pool.
         *
         * @param workers the common pool by default
         * @return this builder
         */
        public Builder pool(ForkJoinPool workers) {
            settings.pool = Objects.requireNonNull(workers, "workers");
            return this;
        }

        /**
         * Chooses whether the store registers a {@link StoreMXBean}, for which its name must be unique in the JVM.
         *
         * @param enabled true by default
         * @return this builder
         */
        public Builder jmx(boolean enabled) {
            settings.jmx = enabled;
            return this;
        }

        /**
         * Chooses how closely views are watched.
         *
         * @param tracking {@link ViewTracking#LEAKS} by default
         * @return this builder
         */
        public Builder viewTracking(ViewTracking tracking) {
            settings.viewTracking = Objects.requireNonNull(tracking, "tracking");
            return this;
        }

        /**
         * Chooses how long a commit to a durable store may stay off the disk. With zero, each commit waits until it is
         * there. Otherwise commits return at once, and a crash loses those of about the last interval.
         *
         * @param interval zero, which is the default, or from 1 ms to 24 hours
         * @return this builder
         * @throws IllegalArgumentException if the interval is out of that range
         * @see #open(Path)
         */
        public Builder syncInterval(Duration interval) {
            if (!interval.isZero()
                    && (interval.compareTo(LEAST_INTERVAL) < 0 || interval.compareTo(MOST_INTERVAL) > 0)) {
                throw new IllegalArgumentException(
                        "syncInterval must be zero, or from 1 ms to 24 hours, and is " + interval + ".");
            }
            settings.syncIntervalNanos = interval.toNanos();
            return this;
        }

        /**
         * Makes a durable store keep the files that are needed to return to any logged version of a period. They come
         * on top of the folder's usual size, and hold removed data. The setting is not stored, so a store that is
         * opened without it and writes will delete the history.
         *
         * @param period from zero, which is the default, to 36,500 days
         * @return this builder
         * @throws IllegalArgumentException if the period is out of that range
         */
        public Builder keepHistory(Duration period) {
            if (period.isNegative() || period.compareTo(MOST_HISTORY) > 0) {
                throw new IllegalArgumentException(
                        "keepHistory must be from zero to 36,500 days, and is " + period + ".");
            }
            settings.historyMillis = period.toMillis();
            return this;
        }

        /**
         * Makes opening a folder wait for the store that has it, such as the previous process of a rolling restart.
         *
         * @param timeout how long to wait at most; zero by default
         * @return this builder
         * @throws IllegalArgumentException if the timeout is negative
         */
        public Builder lockTimeout(Duration timeout) {
            if (timeout.isNegative()) {
                throw new IllegalArgumentException("lockTimeout must be zero or more, and is " + timeout + ".");
            }
            settings.lockTimeoutNanos = TimeUnit.NANOSECONDS.convert(timeout);
            return this;
        }

        /**
         * Makes {@link #openReadOnly} and the {@code restore} methods load this version, and not the newest. They refuse
         * one that is not kept, with {@link StoreException.Kind#NOT_FOUND} and the nearest ones that are. Commits that
         * were logged together are kept as the last of their versions. The other ways to open a store refuse the setting.
         *
         * @param version one that {@link Store#history} lists, or that of a checkpoint file
         * @return this builder
         * @throws IllegalArgumentException if the version is negative
         * @see #keepHistory
         */
        public Builder upTo(long version) {
            settings.upTo = new UpTo.Version(Limits.inRange("upTo", version, 0, Long.MAX_VALUE));
            return this;
        }

        /**
         * As {@link #upTo(long)}, for the last version of a folder that was logged at or before a time.
         *
         * @param time on the clock of the folder's owner, which notes milliseconds
         * @return this builder
         */
        public Builder upTo(Instant time) {
            settings.upTo = new UpTo.Time(Objects.requireNonNull(time, "time"));
            return this;
        }

        /**
         * Opens an empty store in memory, which reserves 2 MiB.
         *
         * @return a store, which the caller must close
         * @throws IllegalStateException if a store of this name is open, or the Java runtime lacks a module
         * @throws StoreFullException if the process has no room for those 2 MiB
         */
        public Store open() {
            return new Store(openNewest());
        }

        /**
         * Opens a durable store: it makes one if the folder is absent or empty, and otherwise recovers the newest
         * version there. All of its data must fit in memory. Version numbers go on from where they were. O(n).
         *
         * @param folder for this store alone
         * @return a store, which the caller must close
         * @throws StoreException if the folder is in use, holds other things and no store, or is unreadable, damaged
         *     or of a newer format; its data is then as it was
         * @throws StoreFullException if the entries do not fit
         * @throws IllegalStateException if a store of this name is open
         * @see #syncInterval
         */
        public Store open(Path folder) {
            Disk disk = new RealDisk(folder);
            return new Store(openNewest().recover(disk, settings.logOptions()));
        }

        /**
         * As {@link #open(Path)}, but refuses a path with no store and creates nothing there. So a volume that is not
         * mounted cannot pass for empty data.
         *
         * @param folder that of a durable store
         * @return a store, which the caller must close
         * @throws StoreException of the kind {@link StoreException.Kind#NOT_FOUND} if there is no store, and otherwise
         *     as {@link #open(Path)} does
         * @throws StoreFullException if the entries do not fit
         * @throws IllegalStateException if a store of this name is open
         */
        public Store openExisting(Path folder) {
            Disk disk = new RealDisk(folder);
            return new Store(openNewest().recoverExisting(disk, settings.logOptions()));
        }

        /**
         * Loads the newest version of a folder, with its number, while any process may write there. It needs no write
         * permission, changes no file and never holds up the owner. The store stays at that version until
         * {@link Store#catchUp}, which goes on to the newest even after {@link #upTo(long)}. Writing, making a map,
         * batching and compacting throw {@link IllegalStateException}. O(n).
         *
         * @param folder that of a durable store
         * @return a store, which the caller must close
         * @throws StoreException if there is no store, or the folder is unreadable, damaged or of a newer format
         * @throws StoreFullException if the entries do not fit
         * @throws IllegalStateException if a store of this name is open
         */
        public Store openReadOnly(Path folder) {
            Disk disk = new RealDisk(folder);
            return new Store(Engine.open(settings).follow(disk, settings.upTo));
        }

        /**
         * Opens a durable store in a new folder, with the last version that can be read from a damaged one. That one
         * is not changed. What stopped the reading is logged as a warning, and {@link ReadView#version} says how far it
         * got. If no version is whole, it saves the entries that precede the damage in the checkpoint. O(n).
         *
         * @param damaged the folder of a store that is not open
         * @param folder absent or empty
         * @return a store, which the caller must close
         * @throws StoreException if nothing can be read, or either folder is in use, or the new one holds anything
         * @throws StoreFullException if the entries do not fit
         * @throws IllegalStateException if a store of this name is open
         */
        public Store salvage(Path damaged, Path folder) {
            Disk from = new RealDisk(damaged);
            Disk to = new RealDisk(folder);
            return new Store(openNewest().salvage(from, to, settings.logOptions()));
        }

        /**
         * Opens a store in memory with the maps of a checkpoint, and this builder's settings. Versions count from the
         * start again. O(n). A user's {@link Aggregate} is computed when a map is first opened with it, which waits for
         * open transactions.
         *
         * <p>Given the folder of a durable store that is not open, it loads the newest version with its number, and
         * changes nothing there.
         *
         * @param path what {@link Store#checkpoint(Path)} wrote, or a durable store's folder
         * @return a store, which the caller must close
         * @throws StoreException if the file is unreadable, damaged or of a newer format, or the thread is interrupted
         * @throws StoreFullException if the entries do not fit
         */
        public Store restore(Path path) {
            return new Store(Engine.open(settings).restore(path, settings.upTo));
        }

        /**
         * Opens a store in memory from a checkpoint in a stream, as {@link #restore(Path)} does from a file. It reads
         * no byte beyond the checkpoint, and does not close the stream.
         *
         * @param in stands at the start of a checkpoint
         * @return a store, which the caller must close
         * @throws StoreException if the stream fails, or the checkpoint is damaged or of a newer format
         * @throws StoreFullException if the entries do not fit
         */
        public Store restore(InputStream in) {
            return new Store(Engine.open(settings).restore(in, settings.upTo));
        }

        /**
         * Opens a durable store in a new folder, with the maps and the version number of a backup or of another folder.
         * The source is not changed, and its store may be running. If this throws or the process dies, the new folder
         * holds no store. O(n).
         *
         * @param source what {@link Store#checkpoint(Path)} wrote, or a durable store's folder
         * @param newFolder absent or empty
         * @return a store, which the caller must close
         * @throws StoreException if the source is missing, unreadable, damaged or of a newer format, or does not keep the
         *     version that {@link #upTo(long)} chose; or if the new folder holds anything or cannot be written
         * @throws StoreFullException if the entries do not fit
         * @throws IllegalStateException if a store of this name is open
         */
        public Store restore(Path source, Path newFolder) {
            Disk disk = new RealDisk(newFolder);
            return new Store(Engine.open(settings).restoreInto(source, settings.upTo, disk, settings.logOptions()));
        }

        /** Going on from the newest version, when an earlier one was asked for, would be a silent mistake. */
        private Engine openNewest() {
            if (settings.upTo != null) {
                throw new IllegalStateException("upTo works only with openReadOnly and restore. To write on from "
                        + settings.upTo + ", use restore(source, newFolder).");
            }
            return Engine.open(settings);
        }
    }
}
