package dev.ebbstore.cli.monitor;

import dev.ebbstore.streams.EbbstoreSuppliers;
import java.io.IOException;
import java.util.Properties;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.TopologyTestDriver;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.Materialized;

/**
 * A Kafka Streams application with twelve stores, for the dashboard to watch. It runs from source, because Kafka is on
 * the class path only in the profile "browser". It answers one line, and then closes its stores when its input ends.
 */
public class ClickCounts {
    public static void main(String[] args) throws IOException {
        StreamsBuilder topology = new StreamsBuilder();
        for (int site = 1; site <= 12; site++) {
            topology.stream("site-" + site, Consumed.with(Serdes.String(), Serdes.String()))
                    .groupByKey()
                    .count(Materialized.as("clicks-by-page-" + site));
        }
        Properties settings = new Properties();
        settings.put("application.id", "click-counts");
        settings.put("state.dir", args[0]);
        settings.put("dsl.store.suppliers.class", EbbstoreSuppliers.class);
        settings.put(EbbstoreSuppliers.MAX_BYTES_CONFIG, 128L << 20);
        try (TopologyTestDriver driver = new TopologyTestDriver(topology.build(), settings)) {
            var busiest = driver.createInputTopic("site-7", new StringSerializer(), new StringSerializer());
            for (int page = 0; page < 1000; page++) {
                busiest.pipeInput(page + "/".repeat(3000), "click");
            }
            System.out.println(0);
            System.in.readAllBytes();
        }
    }
}
