package dev.ebbstore.bench.peers;

import dev.ebbstore.bench.data.LongData;
import java.util.concurrent.ConcurrentMap;

/** A session on a concurrent map, which has neither snapshots nor transactions. */
record ConcurrentMapSession(ConcurrentMap<Long, Long> map) implements LongSession {
    @Override
    public long get(long key) {
        Long value = map.get(key);
        return value == null ? LongData.ABSENT : value;
    }

    @Override
    public long scan() {
        long[] sum = {0};
        // Faster than an iterator, which makes an entry object at each step.
        map.forEach((key, value) -> sum[0] += LongData.digest(key, value));
        return sum[0];
    }

    @Override
    public void put(long key, long value) {
        map.put(key, value);
    }

    @Override
    public void remove(long key) {
        map.remove(key);
    }
}
