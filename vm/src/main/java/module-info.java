import org.jspecify.annotations.NullMarked;

/** Version maintenance over an opaque 64-bit root. */
@NullMarked
module dev.ebbstore.vm {
    requires static org.jspecify;

    exports dev.ebbstore.vm to
            dev.ebbstore;
}
