package dev.ebbstore.streams;

import java.util.Map;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.errors.StreamsException;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.query.FailureReason;
import org.apache.kafka.streams.query.Position;
import org.apache.kafka.streams.query.PositionBound;
import org.apache.kafka.streams.query.Query;
import org.apache.kafka.streams.query.QueryConfig;
import org.apache.kafka.streams.query.QueryResult;
import org.jspecify.annotations.Nullable;

/** What the three kinds of store have in common. Each inherits its reads from a class, so this is an interface. */
interface BackedStore extends StateStore, KafkaInternals.Flushed {
    Backing backing();

    /** Answers a query from a reader, or returns null if this kind of store does not know it. */
    @Nullable
    QueryResult<?> answer(Query<?> query, Walk.Reader reader);

    @Override
    default String name() {
        return backing().name;
    }

    /** See {@link OffsetBridge} for the exception. */
    @Override
    default boolean persistent() {
        return !backing().bridgesOffsets();
    }

    @Override
    default boolean isOpen() {
        return backing().isOpen();
    }

    @Override
    @SuppressWarnings("deprecation") // Without it, Kafka Streams keeps the offsets in a file of its own.
    default boolean managesOffsets() {
        return true;
    }

    @Override
    default void commit(Map<TopicPartition, Long> changelogOffsets) {
        backing().opening().commit(changelogOffsets);
    }

    @Override
    @SuppressWarnings("deprecation") // Before 4.3, Kafka Streams has no other call.
    default void flush() {
        if (isOpen()) {
            backing().opening().flush();
        }
    }

    /** This stops the commit of input whose write failed, even if a processor has caught that failure. */
    @Override
    default void flushCache() {
        Partition loaded = backing().loaded();
        if (loaded != null) {
            loaded.requireSound();
        }
    }

    @Override
    default @Nullable Long committedOffset(TopicPartition changelog) {
        return backing().opening().committedOffset(changelog);
    }

    @Override
    default long approximateNumUncommittedBytes() {
        Partition loaded = backing().loaded();
        return loaded == null ? 0 : loaded.uncommittedBytes();
    }

    @Override
    default Position getPosition() {
        return backing().partition().position();
    }

    @Override
    @SuppressWarnings("unchecked") // Each query gets the kind of result that it declares.
    default <R> QueryResult<R> query(Query<R> query, PositionBound bound, QueryConfig config) {
        long start = System.nanoTime();
        IsolationLevel level =
                KafkaVersion.HAS_TRANSACTIONS ? config.getIsolationLevel() : IsolationLevel.READ_UNCOMMITTED;
        QueryResult<R> result;
        try (Source.Reading now = backing().reader(level).source().open()) {
            Position position = now.position();
            int partition = backing().partition().number();
            if (hasReached(position, bound, partition)) {
                QueryResult<?> answer = answer(query, backing().readerOf(now));
                result = answer == null ? QueryResult.forUnknownQueryType(query, this) : (QueryResult<R>) answer;
            } else {
                result = QueryResult.notUpToBound(position, bound, partition);
            }
            result.setPosition(position);
        } catch (StreamsException | IllegalArgumentException | ArithmeticException e) {
            result = QueryResult.forFailure(FailureReason.STORE_EXCEPTION, e.toString());
            result.setPosition(Position.emptyPosition());
        }
        if (config.isCollectExecutionInfo()) {
            result.addExecutionInfo(getClass().getName() + " took " + (System.nanoTime() - start) + " ns");
        }
        return result;
    }

    @Override
    default void close() {
        backing().close();
    }

    private static boolean hasReached(Position position, PositionBound bound, int partition) {
        return bound.position().getTopics().stream().allMatch(topic -> {
            Long wanted = bound.position().getPartitionPositions(topic).get(partition);
            Long reached = position.getPartitionPositions(topic).get(partition);
            return wanted == null || (reached != null && reached >= wanted);
        });
    }
}
