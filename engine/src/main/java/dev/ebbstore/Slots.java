package dev.ebbstore;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.Predicate;

/** A store's process slots, each made when first needed. Thread-safe and lock-free. */
final class Slots {
    /** The slots beyond {@code maxOpenViews}: the {@link Census} keeps one. */
    static final int SPARE = 1;

    private final Engine engine;
    private final AtomicReferenceArray<Slot> slots;
    private final AtomicInteger everUsed = new AtomicInteger();

    Slots(Engine engine, int maxOpenViews) {
        this.engine = engine;
        this.slots = new AtomicReferenceArray<>(maxOpenViews + SPARE);
    }

    /** Claims a slot. It goes back through version maintenance's {@code detach}. */
    Slot attach() {
        engine.requireOpen();
        int process = engine.versions.attach();
        if (process < 0) {
            throw new StoreException(
                    String.format(
                            Locale.ROOT,
                            "Store \"%s\" has %,d views and clients open, which is its maxOpenViews. Close some, or"
                                    + " raise maxOpenViews.",
                            engine.name,
                            slots.length() - SPARE),
                    null);
        }
        Slot slot = slots.get(process);
        if (slot == null) {
            slot = new Slot(engine, process);
            slots.set(process, slot);
            everUsed.accumulateAndGet(process + 1, Math::max);
        }
        return slot;
    }

    boolean any(Predicate<Slot> test) {
        for (int process = everUsed.get() - 1; process >= 0; process--) {
            Slot slot = slots.get(process);
            if (slot != null && test.test(slot)) {
                return true;
            }
        }
        return false;
    }

    /** The slots that have an open view just now. */
    List<Slot> open() {
        List<Slot> open = new ArrayList<>();
        for (int process = 0; process < everUsed.get(); process++) {
            Slot slot = slots.get(process);
            if (slot != null && Gate.isOpen(slot.gate.ticket())) {
                open.add(slot);
            }
        }
        return open;
    }
}
