package dev.ebbstore.docs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.ebbstore.testing.ChildProgram;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.PrintStream;
import java.lang.management.ManagementFactory;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/** Compiles and runs every {@link DocExample} of the README and docs/, in one JVM in an empty folder. */
class DocExamplesTest {
    private static final String CLASS_PATH = System.getProperty("java.class.path");

    @TestFactory
    Stream<DynamicTest> everyExampleRunsAndPrintsWhatItsPageSays(@TempDir Path folder) throws Exception {
        List<DocExample> examples = examples();
        assertThat(examples).isNotEmpty();
        compile(examples, folder);
        run(examples, folder);
        return examples.stream()
                .map(example -> dynamicTest(example.page() + ":" + example.line(), () -> {
                    Path results = folder.resolve(example.packageName());
                    assertThat(Files.readString(results.resolve("thrown")))
                            .as(example.packageName())
                            .isEmpty();
                    if (example.output() != null) {
                        assertThat(Files.readString(results.resolve("printed")).stripTrailing())
                                .as(example.packageName())
                                .isEqualToNormalizingNewlines(example.output());
                    }
                }));
    }

    @Test
    void outputBelongsOnlyToTheBlockThatItFollows() {
        String page = """
                ```java
                a();
                ```
                It prints:
                ```text
                1
                ```
                ```java
                b();
                ```
                The layout:
                ```text
                2
                ```
                """;
        assertThat(DocExample.findAll("p", page))
                .containsExactly(new DocExample("p", 1, "a();", "1"), new DocExample("p", 8, "b();", null));
    }

    private static List<DocExample> examples() throws IOException {
        List<DocExample> examples = new ArrayList<>();
        for (Path page : Pages.all()) {
            examples.addAll(DocExample.findAll(Pages.PROJECT.relativize(page).toString(), Files.readString(page)));
        }
        return examples;
    }

    private static void compile(List<DocExample> examples, Path folder) throws IOException {
        List<String> arguments =
                new ArrayList<>(List.of("-proc:none", "-encoding", "UTF-8", "--release", "17", "-cp", CLASS_PATH));
        for (DocExample example : examples) {
            Path home = Files.createDirectory(folder.resolve(example.packageName()));
            arguments.add(Files.writeString(home.resolve(example.className() + ".java"), example.source())
                    .toString());
        }
        ByteArrayOutputStream messages = new ByteArrayOutputStream();
        int status =
                ToolProvider.getSystemJavaCompiler().run(null, messages, messages, arguments.toArray(String[]::new));
        assertThat(status).as("the compiler's exit code, after: %s", messages).isZero();
    }

    private static void run(List<DocExample> examples, Path folder) throws Exception {
        List<String> arguments = new ArrayList<>();
        ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
                .filter(flag -> flag.startsWith("--add-") || flag.startsWith("-Dchronicle."))
                .forEach(arguments::add);
        arguments.addAll(List.of("-ea", "-cp", folder + File.pathSeparator + CLASS_PATH, Runner.class.getName()));
        examples.forEach(example -> arguments.add(example.packageName() + "." + example.className()));
        ChildProgram.run(folder, arguments);
    }

    /** Runs the named classes, and leaves beside each what it printed and what it threw. */
    static final class Runner {
        public static void main(String[] classNames) throws Exception {
            for (String name : classNames) {
                Path results = Path.of(name.substring(0, name.indexOf('.')));
                try (PrintStream printed =
                                new PrintStream(results.resolve("printed").toFile(), UTF_8);
                        PrintStream thrown =
                                new PrintStream(results.resolve("thrown").toFile(), UTF_8)) {
                    System.setOut(printed);
                    Method main = Class.forName(name).getMethod("main", String[].class);
                    main.setAccessible(true);
                    try {
                        main.invoke(null, (Object) new String[0]);
                    } catch (InvocationTargetException failure) {
                        failure.getCause().printStackTrace(thrown);
                    }
                }
            }
        }
    }
}
