package dev.ebbstore.vm;

/**
 * The sequential specification, checked against the events of a concurrent run. Roots are 0 (the first) to 63, so a set
 * of them is a word.
 */
final class Specification {
    private final SimulatedWords cells;
    private final int actors;

    private final int current;
    private final int published;
    private final int handedOver;

    /** For each actor: the root that it holds, as a set. */
    private final int held;

    /** For each actor in an acquire: the roots that have been current since that began. */
    private final int acquirable;

    Specification(SimulatedWords cells, int actors) {
        this.cells = cells;
        this.actors = actors;
        current = cells.add(1);
        published = cells.add(1);
        handedOver = cells.add(1);
        held = cells.add(actors);
        acquirable = cells.add(actors);
        cells.set(current, only(0));
        cells.set(published, only(0));
    }

    static long only(long root) {
        return 1L << root;
    }

    static void check(boolean condition, String violation) {
        if (!condition) {
            throw new AssertionError(violation);
        }
    }

    void acquireBegan(int actor) {
        cells.set(acquirable + actor, cells.get(current));
    }

    void acquireReturned(int actor, long root) {
        check(
                (cells.get(acquirable + actor) & only(root)) != 0,
                "acquired a root that was not current during the call");
        check((cells.get(handedOver) & only(root)) == 0, "acquired a root that was handed over");
        cells.set(acquirable + actor, 0);
        cells.set(held + actor, only(root));
    }

    void setTookEffect(int actor, long root) {
        check(cells.get(held + actor) == cells.get(current), "a set overwrote another");
        cells.set(current, only(root));
        cells.set(published, cells.get(published) | only(root));
        for (int other = 0; other < actors; other++) {
            if (cells.get(acquirable + other) != 0) {
                cells.set(acquirable + other, cells.get(acquirable + other) | only(root));
            }
        }
    }

    void setReturned(int actor, long root, boolean succeeded) {
        check(succeeded == ((cells.get(published) & only(root)) != 0), "a set misreported its outcome");
        check(cells.get(held + actor) != cells.get(current), "a set failed though no other had succeeded");
    }

    void releaseBegan(int actor) {
        cells.set(held + actor, 0);
    }

    void handedOver(long root) {
        check((uncollected() & only(root)) != 0, "handed over a root twice, or one that was never set");
        check((live() & only(root)) == 0, "handed over a live root");
        cells.set(handedOver, cells.get(handedOver) | only(root));
    }

    long heldBy(int actor) {
        return cells.get(held + actor);
    }

    long live() {
        long live = cells.get(current);
        for (int actor = 0; actor < actors; actor++) {
            live |= heldBy(actor);
        }
        return live;
    }

    long uncollected() {
        return cells.get(published) & ~cells.get(handedOver);
    }
}
