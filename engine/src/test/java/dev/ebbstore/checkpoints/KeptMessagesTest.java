package dev.ebbstore.checkpoints;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ebbstore.LongMap;
import dev.ebbstore.Snapshot;
import dev.ebbstore.Store;
import dev.ebbstore.StreamReplication;
import dev.ebbstore.testing.Contents;
import dev.ebbstore.testing.SampleMaps;
import dev.ebbstore.testing.Stores;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A kept diff message that release 0.1.0 wrote, and a kept checkpoint of format 3. Neither may be written again. */
class KeptMessagesTest {
    @RegisterExtension
    final Stores stores = new Stores();

    @Test
    void aDiffHasTheBytesThatOlderFollowersRead() throws IOException {
        assertThat(diffOfChanges(stores.open())).isEqualTo(kept("format-1-diff.ebb"));
    }

    @Test
    void theDiffOfAnOlderLeaderApplies() throws IOException {
        Store follower = stores.open();
        long version = StreamReplication.NO_VERSION;
        for (String message : new String[] {"format-1.ebb", "format-1-diff.ebb"}) {
            version = StreamReplication.apply(new ByteArrayInputStream(kept(message)), follower, version);
        }
        assertThat(Contents.of(follower)).isEqualTo(Contents.of(change(SampleMaps.fillSmall(stores.open()))));
    }

    @Test
    void aCheckpointOfFormatThreeStaysReadable() throws IOException {
        Store restored = stores.watch(Store.builder().restore(new ByteArrayInputStream(kept("format-3.ebb"))));
        assertThat(Contents.of(restored)).isEqualTo(Contents.of(change(SampleMaps.fillSmall(stores.open()))));
    }

    static byte[] diffOfChanges(Store leader) {
        ByteArrayOutputStream message = new ByteArrayOutputStream();
        try (Snapshot before = SampleMaps.fillSmall(leader).snapshot();
                Snapshot after = change(leader).snapshot()) {
            StreamReplication.writeDiff(before, after, message);
        }
        return message.toByteArray();
    }

    /** Adds, edits and drops maps and entries, and makes each kind of column. */
    static Store change(Store store) {
        SampleMaps maps = SampleMaps.of(store);
        store.write(tx -> {
            for (int i = 0; i < 10; i++) {
                maps.counts().put(tx, "ebb " + i, 1L << (7 * i));
                maps.files().put(tx, "file " + i, new byte[i == 5 ? 600 : i]);
            }
            maps.latest().put(tx, 2, 2);
            maps.latest().remove(tx, 3);
            maps.index().put(tx, 8, Map.of("ebb", 1L));
            LongMap copy = maps.latest().copy(tx, "copy");
            copy.put(tx, 1000, 1);
            tx.dropMap("empty");
        });
        return store;
    }

    private static byte[] kept(String name) throws IOException {
        try (InputStream in = Store.class.getResourceAsStream(name)) {
            return in.readAllBytes();
        }
    }
}
