package dev.ebbstore.internal.codec;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.Method;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.UndeclaredThrowableException;
import java.util.stream.Stream;

/** Finds the method handles from which the codecs of records are put together. */
final class Handles {
    private Handles() {}

    /** The only static method of that name in a class of this package, with its first arguments filled in. */
    static MethodHandle of(Class<?> owner, String name, Object... first) {
        Method method = Stream.of(owner.getDeclaredMethods())
                .filter(each -> each.getName().equals(name))
                .findFirst()
                .orElseThrow();
        return MethodHandles.insertArguments(reach(method), 0, first);
    }

    static MethodHandle accessor(RecordComponent component) {
        return reach(component.getAccessor());
    }

    static MethodHandle constructor(Class<?> record) {
        try {
            return reach(record.getDeclaredConstructor(Stream.of(record.getRecordComponents())
                    .map(RecordComponent::getType)
                    .toArray(Class<?>[]::new)));
        } catch (NoSuchMethodException e) {
            throw new LinkageError(e.getMessage(), e);
        }
    }

    /** What to throw for the failure of a handle. */
    static RuntimeException unchecked(Throwable thrown) {
        if (thrown instanceof Error error) {
            throw error;
        }
        return thrown instanceof RuntimeException plain ? plain : new UndeclaredThrowableException(thrown);
    }

    private static MethodHandle reach(Executable member) {
        try {
            member.trySetAccessible();
            return member instanceof Method method
                    ? MethodHandles.lookup().unreflect(method)
                    : MethodHandles.lookup()
                            .unreflectConstructor((Constructor<?>) member)
                            .asFixedArity();
        } catch (IllegalAccessException e) {
            Class<?> record = member.getDeclaringClass();
            Module ours = Handles.class.getModule();
            throw new IllegalArgumentException(
                    "Codecs.record cannot reach " + record.getName() + ", nor can Codecs.evolving. Add \"opens "
                            + record.getPackageName() + (ours.isNamed() ? " to " + ours.getName() : "")
                            + ";\" to the module-info.java of "
                            + record.getModule().getName() + ".",
                    e);
        }
    }
}
