package dev.ebbstore.internal.codec;

import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.lang.reflect.WildcardType;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/** A class with the type arguments that it has in one place. */
record GenericType(Class<?> raw, List<GenericType> arguments) {
    static GenericType of(Class<?> raw) {
        return new GenericType(raw, List.of());
    }

    /** Fills this class's type arguments into the type of one of its members. The function takes what names no class. */
    GenericType resolve(Type type, Function<Type, GenericType> unknown) {
        if (type instanceof Class<?> plain) {
            return of(plain);
        } else if (type instanceof ParameterizedType generic) {
            return new GenericType(
                    (Class<?>) generic.getRawType(),
                    Stream.of(generic.getActualTypeArguments())
                            .map(argument -> resolve(argument, unknown))
                            .toList());
        } else if (type instanceof TypeVariable<?> && !arguments.isEmpty()) {
            int index = List.of(raw.getTypeParameters()).indexOf(type);
            return index < 0 ? unknown.apply(type) : arguments.get(index);
        }
        return unknown.apply(type);
    }

    /** As {@link #resolve}, with a wildcard's upper bound for it, as Kotlin needs, and Object for what is unknown. */
    GenericType resolveLoosely(Type type) {
        return resolve(
                type,
                other -> other instanceof WildcardType wildcard
                        ? resolveLoosely(wildcard.getUpperBounds()[0])
                        : of(Object.class));
    }

    /** A class that implements this interface directly, with the type arguments that it passes on to it. */
    GenericType subtype(Class<?> subclass) {
        List<Type> passed = Stream.of(subclass.getGenericInterfaces())
                .filter(each -> each instanceof ParameterizedType generic && generic.getRawType() == raw)
                .flatMap(each -> Stream.of(((ParameterizedType) each).getActualTypeArguments()))
                .limit(arguments.size())
                .toList();
        return new GenericType(
                subclass,
                Stream.of(subclass.getTypeParameters())
                        .map(each -> passed.contains(each) ? arguments.get(passed.indexOf(each)) : of(Object.class))
                        .toList());
    }
}
