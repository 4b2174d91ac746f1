package dev.ebbstore;

/**
 * Turns keys or values into bytes and back. A map is ordered by the unsigned bytes of its encoded keys, and two keys
 * are the same if their bytes are. A codec must be safe for use by several threads, and must not use the store.
 *
 * <p>Most types need no codec of their own: see {@link Codecs#record}, {@link Codecs#evolving} and {@link Codecs#mapped}. One that writes
 * several fields should use {@link ByteSink#putPart}, since another codec's {@link #decode} may take all that remains.
 *
 * <p>Each call should take time in proportion to the bytes. A later release adds only default methods.
 *
 * @param <T> the type that it encodes
 * @see Codecs
 */
public interface Codec<T> {
    /**
     * {@return the name of the byte format, which is recorded with a map and must match whenever it is opened} It has 1
     * to 1,000 characters. Of the codecs for values, only {@link Codecs#LONG} may be named "long".
     */
    String name();

    /**
     * Writes a value.
     *
     * @param value never null
     * @param out valid only during this call
     * @throws IllegalArgumentException if the value has no encoding
     */
    void encode(T value, ByteSink out);

    /**
     * Reads a value.
     *
     * @param in exactly the bytes that {@link #encode} wrote; valid only during this call
     * @return the value, never null
     */
    T decode(ByteSource in);

    /**
     * Reads a value into an object that the caller reuses. Only a codec of a mutable type overrides this.
     *
     * @param in as for {@link #decode}
     * @param target takes the value in place of what it held
     * @throws IllegalArgumentException if the value does not fit, or the codec cannot do this
     * @see OrderedMap#read(ReadView, Object, Object)
     */
    default void decodeInto(ByteSource in, T target) {
        throw new IllegalArgumentException("The codec \"" + name()
                + "\" cannot read into an existing object. Use a method that returns a new one.");
    }
}
