package dev.ebbstore;

/**
 * Another transaction committed after this one began: any at all under {@link WriterMode#OPTIMISTIC}, or one that
 * changed what this one read under {@link WriterMode#CONCURRENT}. Begin again.
 */
public final class WriteConflictException extends StoreException {
    private static final long serialVersionUID = 1L;

    /** A body may write to other stores too, and their conflicts are no reason to run it again. */
    final transient Object store;

    WriteConflictException(String message, Object store) {
        super(Kind.CONFLICT, message, null);
        this.store = store;
    }
}
