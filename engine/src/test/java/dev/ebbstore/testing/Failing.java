package dev.ebbstore.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.ebbstore.StoreException;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;

/** Checks why a call fails. */
public final class Failing {
    private Failing() {}

    public static void assertFails(StoreException.Kind kind, String partOfMessage, ThrowingCallable call) {
        assertThatThrownBy(call)
                .hasMessageContaining(partOfMessage)
                .isInstanceOfSatisfying(
                        StoreException.class,
                        failure -> assertThat(failure.kind()).isEqualTo(kind));
    }
}
