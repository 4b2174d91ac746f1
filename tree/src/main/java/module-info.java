import org.jspecify.annotations.NullMarked;

/** Persistent B+-trees made of tuples. Internal to Ebbstore. */
@NullMarked
module dev.ebbstore.tree {
    requires static org.jspecify;
    requires dev.ebbstore.alloc;
    requires org.agrona;

    exports dev.ebbstore.tree to
            dev.ebbstore;
    exports dev.ebbstore.tree.bulk to
            dev.ebbstore;
    exports dev.ebbstore.tree.delta to
            dev.ebbstore;
    exports dev.ebbstore.tree.edit to
            dev.ebbstore;
    exports dev.ebbstore.tree.node to
            dev.ebbstore;
    exports dev.ebbstore.tree.read to
            dev.ebbstore;
}
