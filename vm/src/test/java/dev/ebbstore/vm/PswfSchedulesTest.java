package dev.ebbstore.vm;

import static dev.ebbstore.vm.SteppedMemory.Kind.CAS;
import static dev.ebbstore.vm.SteppedMemory.Kind.READ;
import static dev.ebbstore.vm.SteppedMemory.Kind.WRITE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ebbstore.vm.Simulation.Actor;
import org.junit.jupiter.api.Test;

/** The schedules that break the algorithm as the paper prints it, and the one that helping exists for. */
class PswfSchedulesTest {
    @Test
    void aSetThatGivesUpWhileHelpingFreesItsStatus() {
        Simulation simulation = new Simulation(Algorithm.PSWF, "+ar-", "+asr-", "+asr-");
        Actor reader = simulation.actor(0).complete("+");
        Actor loser = simulation.actor(1).complete("+a");
        Actor winner = simulation.actor(2).complete("+a");

        loser.runUpTo(WRITE, "statuses").runUpTo(READ, "announcements");
        winner.finish();
        reader.runUpTo(WRITE, "announcements").checkedStep();
        loser.finish(); // It finds the request, and then that it has lost. A status left behind would be listed.
        reader.complete("a");

        assertThat(reader.holds(2)).isTrue();
        simulation.finish();
    }

    @Test
    void aStalledClaimDoesNotReviveACollectedVersion() {
        boolean stillSetting = true;
        for (int steps = 1; stillSetting; steps++) {
            Simulation simulation = new Simulation(Algorithm.PSWF, "+ar-", "+asr-", "+asrasr-");
            Actor lateReleaser = simulation.actor(0).complete("+");
            Actor stalled = simulation.actor(1).complete("+a");
            Actor writer = simulation.actor(2).complete("+");

            stalled.runUpTo(CAS, "statuses");
            writer.complete("asr"); // This version has the very name that the stalled writer would use.
            assertThat(lateReleaser.complete("a").holds(2)).isTrue();
            writer.complete("as");
            lateReleaser.runUpTo(READ, "statuses");
            writer.finish(); // It collects the version, and empties the status.

            stillSetting = stalled.stepWithinCall(steps);
            lateReleaser.finish();
            simulation.finish();
        }
    }

    @Test
    void aVersionThatADoomedWriterHandsToAReaderIsNotCollected() {
        boolean stillReleasing = true;
        for (int steps = 0; stillReleasing; steps++) {
            Simulation simulation = new Simulation(Algorithm.PSWF, "+ar-", "+asr-", "+asrasr-");
            Actor reader = simulation.actor(0).complete("+");
            Actor doomed = simulation.actor(1).complete("+");
            Actor winner = simulation.actor(2).complete("+");

            reader.runUpTo(WRITE, "announcements");
            winner.complete("asra").runUpTo(CAS, "current");
            reader.checkedStep(); // It requests a version that has gone, so no releaser will commit the request.
            doomed.complete("a").runUpTo(CAS, "announcements");
            winner.complete("s");

            stillReleasing = winner.stepWithinCall(steps);
            doomed.finish();
            winner.finish();
            assertThat(reader.complete("a").holds(2)).isTrue();
            simulation.finish();
        }
    }

    @Test
    void onlyHelpingLetsAReaderFinishWhenASetOvertakesItsEveryStep() {
        assertThat(acquiresWhileOvertaken(Algorithm.PSWF, Simulation.WAIT_FREE_ACQUIRE_STEPS))
                .isTrue();
        assertThat(acquiresWhileOvertaken(Algorithm.PSLF, 60)).isFalse();
        assertThat(acquiresWhileOvertaken(Algorithm.HAZARD_POINTERS, 60)).isFalse();
    }

    private static boolean acquiresWhileOvertaken(Algorithm algorithm, int steps) {
        Simulation simulation = new Simulation(algorithm, "+ar-", "+" + "asr".repeat(steps) + "-");
        Actor reader = simulation.actor(0).complete("+");
        Actor writer = simulation.actor(1).complete("+");
        for (int step = 0; step < steps; step++) {
            if (!reader.stepWithinCall(1)) {
                return true;
            }
            writer.complete("asr");
        }
        return false;
    }
}
