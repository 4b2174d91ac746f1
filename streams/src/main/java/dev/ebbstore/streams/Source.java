package dev.ebbstore.streams;

import dev.ebbstore.ReadView;
import org.apache.kafka.streams.query.Position;
import org.jspecify.annotations.Nullable;

/** Where reads come from: the state with its uncommitted changes, or the last commit. */
interface Source {
    /** Begins a short read, which must be closed on the same thread. */
    Reading open();

    default byte @Nullable [] get(byte[] key) {
        try (Reading now = open()) {
            return now.map().get(now.view(), key);
        }
    }

    /** Entries that do not change while this is open. */
    interface Contents extends AutoCloseable {
        ByteMap map();

        ReadView view();

        @Override
        void close();
    }

    /** The entries, and what goes with them. As a source it gives itself. */
    interface Reading extends Contents, Source {
        /** The greatest window start or session end that has been written since the store opened, or -1. */
        long streamTime();

        /** A copy of the input offsets that the entries reflect. */
        Position position();

        /** Keeps these entries readable, for one thread at a time, whatever is written later. */
        Kept keep();
    }

    /** Entries that hold memory until they are released, which must happen exactly once. */
    interface Kept {
        Contents open();

        void release();
    }
}
