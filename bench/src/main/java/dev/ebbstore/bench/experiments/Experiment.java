package dev.ebbstore.bench.experiments;

import dev.ebbstore.bench.harness.Json;
import dev.ebbstore.bench.harness.Measurement;
import java.util.List;
import java.util.Map;

/** The parts of a run, as the command line and the CSV file name them. */
enum Experiment {
    VERSIONS,
    YCSB,
    INDEX,
    INSERT,
    SIMULATION;

    Measurement point(String setting, String subject, String metric, int step, double value) {
        return Measurement.point(toString(), setting, subject, metric, step, value);
    }

    List<Measurement> rounds(String setting, String subject, List<Map<String, Double>> rounds) {
        return Measurement.ofRounds(toString(), setting, subject, rounds);
    }

    @Override
    public String toString() {
        return Json.spell(this);
    }
}
