package dev.ebbstore.vm;

class PswfTest extends PreciseContract {
    PswfTest() {
        super(Algorithm.PSWF);
    }

    @Override
    VersionMaintenance startingAt(long timestamp, int maxProcesses) {
        return new Pswf(maxProcesses, 0, timestamp, Words.Memory.HEAP);
    }
}
