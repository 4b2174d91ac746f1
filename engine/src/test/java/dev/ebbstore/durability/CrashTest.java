package dev.ebbstore.durability;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.ebbstore.StoreException;
import dev.ebbstore.internal.log.Disk;
import java.util.LinkedHashSet;
import java.util.Set;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The real code on a {@link SimulatedDisk}. */
class CrashTest {
    @RegisterExtension
    final Reports reports = new Reports();

    @Test
    void aCrashAtAnyCallLosesNothingThatWasAcknowledged() {
        assertThat(new Crashes(1, 0.02, () -> false).explore()).isGreaterThan(200);
        assertThat(reports.take()).isNotEmpty().allMatch(report -> report.contains("a crash tore"));
    }

    @ParameterizedTest
    @ValueSource(longs = {2, 3, 4})
    @Tag("stress")
    void norDoesASecondAfterAnyFirst(long seed) {
        assertThat(new Crashes(seed, 1, () -> false).explore()).isGreaterThan(1000);
    }

    @Test
    void leavingOutAnyOneForceIsNoticed() {
        Set<String> sites = new LinkedHashSet<>();
        SimulatedDisk disk = new SimulatedDisk();
        disk.leavesOutForce = () -> {
            sites.add(caller());
            return false;
        };
        Crashes.Life life = Crashes.Life.first();
        life.open(disk);
        life.liveLong();
        life.store.close();
        Durable.open(disk).close();

        assertThat(sites).hasSize(10);
        // Two matter only when later generations are deleted, and GenerationsTest leaves those out.
        sites.removeIf(site -> site.contains("Generations.delete") || site.contains("Folders.recover"));
        assertThat(sites).hasSize(8);
        for (String site : sites) {
            assertThatThrownBy(new Crashes(1, 1, () -> caller().equals(site))::explore, "without the force at %s", site)
                    .isInstanceOfAny(AssertionError.class, StoreException.class);
        }
    }

    /** The line of the log's code that asks for a force. */
    private static String caller() {
        return StackWalker.getInstance()
                .walk(frames -> frames.filter(frame -> frame.getClassName().startsWith(Disk.class.getPackageName()))
                        .findFirst())
                .orElseThrow()
                .toString();
    }
}
