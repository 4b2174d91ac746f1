import org.jspecify.annotations.NullMarked;

/** An embedded, off-heap, multiversion ordered store. Start at {@link dev.ebbstore.Store}. */
@NullMarked
module dev.ebbstore {
    requires static transitive org.jspecify;
    requires static chronicle.bytes;
    requires static chronicle.core;
    requires static micrometer.core;
    requires dev.ebbstore.alloc;
    requires dev.ebbstore.tree;
    requires dev.ebbstore.vm;
    requires java.management;
    requires org.agrona;

    exports dev.ebbstore;
}
