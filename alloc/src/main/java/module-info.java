import org.jspecify.annotations.NullMarked;

/** Reference-counted tuples in off-heap slabs. Internal to Ebbstore. */
@NullMarked
module dev.ebbstore.alloc {
    requires static org.jspecify;
    requires static jdk.management;
    requires java.management;
    requires jdk.unsupported;
    requires org.agrona;

    exports dev.ebbstore.alloc to
            dev.ebbstore.tree,
            dev.ebbstore;
    exports dev.ebbstore.alloc.compact to
            dev.ebbstore;
}
