package dev.ebbstore.vm;

class PslfTest extends PreciseContract {
    PslfTest() {
        super(Algorithm.PSLF);
    }

    @Override
    VersionMaintenance startingAt(long timestamp, int maxProcesses) {
        return new Pslf(maxProcesses, 0, timestamp, Words.Memory.HEAP);
    }
}
