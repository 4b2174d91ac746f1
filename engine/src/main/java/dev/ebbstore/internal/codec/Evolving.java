package dev.ebbstore.internal.codec;

import dev.ebbstore.Codec;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A codec of values that begin with their shape's fingerprint. Its name lists shapes, as in {@code evolving(A,B)}. */
public interface Evolving<T> extends Codec<T> {
    String KIND = "evolving";

    /** This codec for one map, which gives the shape that has a fingerprint, or null if it has none. */
    Codec<T> readingAlso(IntFunction<@Nullable Shape> shapes);

    /** A codec that reads these shapes too, if it is one that can. */
    static <T> Codec<T> reading(Codec<T> codec, List<Shape> shapes) {
        Map<Integer, Shape> byFingerprint = shapes.stream().collect(Collectors.toMap(Shape::fingerprint, each -> each));
        return codec instanceof Evolving<T> evolving ? evolving.readingAlso(byFingerprint::get) : codec;
    }

    static String nameOf(List<Shape> shapes) {
        return shapes.stream().map(Shape::toString).collect(Collectors.joining(",", KIND + "(", ")"));
    }

    /** The shapes that a codec writes. A tool's own codec has them too, if it takes the name of an evolving map's. */
    static List<Shape> shapesOf(Codec<?> codec) {
        if (codec instanceof EvolvingCodec<?> ofClass) {
            return List.of(ofClass.shape());
        }
        try {
            return codec.name().startsWith(KIND + "(") ? parse(codec.name()) : List.of();
        } catch (IllegalArgumentException anotherFormat) {
            return List.of();
        }
    }

    /** The inverse of {@link #nameOf}. Throws {@link IllegalArgumentException} for any other text. */
    static List<Shape> parse(String name) {
        List<Shape> shapes = Term.of(name).items().stream().map(Shape::parse).toList();
        if (shapes.isEmpty()
                || !nameOf(shapes).equals(name)
                || shapes.stream()
                        .anyMatch(each -> each.kind() != Shape.Kind.RECORD && each.kind() != Shape.Kind.SEALED)) {
            throw new IllegalArgumentException("\"" + name + "\" is no name of an evolving codec.");
        }
        return shapes;
    }

    /** Returns the codec, unless it would lose sight of its map's shapes in that role, such as "a key". */
    static <T> Codec<T> refuseAs(String role, Codec<T> codec) {
        if (codec instanceof Evolving) {
            throw new IllegalArgumentException("Codecs.evolving stores a map's whole values, and cannot serve as "
                    + role + ". Use Codecs.record there, whose bytes keep their shape and their order.");
        }
        return codec;
    }

    static Shape find(IntFunction<@Nullable Shape> shapes, int fingerprint) {
        Shape shape = shapes.apply(fingerprint);
        if (shape == null) {
            throw Wire.damaged("its map has no shape with the fingerprint " + Untyped.hex(fingerprint));
        }
        return shape;
    }
}
