package dev.ebbstore.codecs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.ebbstore.Codec;
import dev.ebbstore.Codecs;
import dev.ebbstore.Store;
import dev.ebbstore.testing.Stores;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.LongStream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** Takes maps through random chains of releases and rollbacks. Every release must read every entry as the model says. */
class EvolutionPropertyTest {
    @RegisterExtension
    final Stores stores = new Stores();

    @TempDir
    Path folder;

    private ClassLoader classes;
    private int read;
    private int refused;

    @Test
    void someChains() throws Exception {
        check(0, 4);
    }

    @Test
    @Tag("stress")
    void manyChains() throws Exception {
        check(4, 150);
    }

    private void check(long firstSeed, long endSeed) throws Exception {
        List<ShapeChain> chains =
                LongStream.range(firstSeed, endSeed).mapToObj(ShapeChain::new).toList();
        List<String> arguments = new ArrayList<>(List.of("-proc:none", "-cp", folder.toString()));
        for (ShapeChain chain : chains) {
            arguments.add(Files.writeString(folder.resolve(chain.name() + ".java"), chain.source())
                    .toString());
        }
        assertThat(ToolProvider.getSystemJavaCompiler().run(null, null, null, arguments.toArray(String[]::new)))
                .isZero();
        try (URLClassLoader loader =
                new URLClassLoader(new URL[] {folder.toUri().toURL()})) {
            classes = loader;
            for (ShapeChain chain : chains) {
                follow(chain, new Random(chain.name().hashCode()));
            }
        }
        assertThat(read).isGreaterThan(refused);
        assertThat(refused).isPositive();
    }

    private void follow(ShapeChain chain, Random random) throws Exception {
        Store store = stores.open();
        Map<Long, Object> models = new HashMap<>();
        for (int newest = 0; newest < ShapeChain.RELEASES; newest++) {
            int oldest = chain.startsFixed && newest > 0 ? 1 : 0;
            for (int release : new int[] {newest, random.nextInt(oldest, newest + 1), newest}) {
                Map<Long, Object> map = open(store, chain, release);
                assertReads(map, chain, release, models);
                for (int i = 0; i < 4; i++) {
                    long key = random.nextInt(60);
                    models.put(key, chain.value(release));
                    Object value = chain.instance(classes, release, models.get(key), new HashSet<>());
                    map.putAll(Map.of(key, value));
                }
            }
            ByteArrayOutputStream saved = new ByteArrayOutputStream();
            store.checkpoint(saved);
            Stores.verifyAndClose(store);
            store = stores.watch(Store.builder().restore(new ByteArrayInputStream(saved.toByteArray())));
        }
        // A tool that has no class writes each entry back, and must change none.
        var untyped = store.map(
                        "map",
                        Codecs.LONG,
                        Codecs.untyped(store.read(now -> now.maps().get(0).valueCodec())))
                .asConcurrentMap();
        untyped.putAll(new HashMap<>(untyped));
        for (int release = chain.startsFixed ? 1 : 0; release < ShapeChain.RELEASES; release++) {
            assertReads(open(store, chain, release), chain, release, models);
        }
    }

    @SuppressWarnings({"unchecked", "rawtypes"})
    private Map<Long, Object> open(Store store, ShapeChain chain, int release) throws Exception {
        Class type = chain.classOf(classes, release);
        Codec<Object> codec = chain.startsFixed && release == 0 ? Codecs.record(type) : Codecs.evolving(type);
        return store.map("map", Codecs.LONG, codec).asConcurrentMap();
    }

    private void assertReads(Map<Long, Object> map, ShapeChain chain, int release, Map<Long, Object> models)
            throws Exception {
        for (Map.Entry<Long, Object> entry : models.entrySet()) {
            Set<String> unknown = new HashSet<>();
            Object expected = chain.instance(classes, release, entry.getValue(), unknown);
            if (unknown.isEmpty()) {
                assertThat(map.get(entry.getKey()))
                        .as("%s, release %d", chain.name(), release)
                        .isEqualTo(expected);
                read++;
            } else {
                assertThatIllegalArgumentException()
                        .as("%s, release %d", chain.name(), release)
                        .isThrownBy(() -> map.get(entry.getKey()))
                        .withMessageMatching(".* (" + String.join("|", unknown) + ") in .*");
                refused++;
            }
        }
    }
}
