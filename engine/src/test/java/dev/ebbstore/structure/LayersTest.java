package dev.ebbstore.structure;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.belongToAnyOf;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import dev.ebbstore.ByteSink;
import dev.ebbstore.ByteSource;
import dev.ebbstore.Codec;
import dev.ebbstore.MemoryStats;
import dev.ebbstore.Pair;
import dev.ebbstore.Store;
import dev.ebbstore.StoreException;
import dev.ebbstore.StoreMXBean;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Holds the engine to the layers that docs/contributing/architecture.md draws. */
class LayersTest {
    private static final String API = "dev.ebbstore";
    private static final String INTERNAL = "dev.ebbstore.internal";

    /** From the top down. A package may use only those on later rows. */
    private static final List<List<String>> ROWS = List.of(
            List.of(""),
            List.of(".monitor"),
            List.of(".reader"),
            List.of(".log"),
            List.of(".batch", ".index", ".collections", ".upkeep"),
            List.of(".format"),
            List.of(".map"),
            List.of(".occ", ".diagnostics"),
            List.of(".view"),
            List.of(".access"),
            List.of(".version"),
            List.of(".sync"),
            List.of(".catalog"),
            List.of(".codec"),
            List.of(".io"),
            List.of(".api"));

    private static final JavaClasses ENGINE = new ClassFileImporter()
            .importUrl(Store.class.getProtectionDomain().getCodeSource().getLocation());

    @Test
    void aPackageUsesOnlyThoseBelowIt() {
        assertThat(ENGINE.stream()
                        .filter(LayersTest::isInternal)
                        .flatMap(type -> type.getDirectDependenciesFromSelf().stream())
                        .filter(use -> isInternal(use.getTargetClass()))
                        .filter(use -> !use.getOriginClass()
                                .getPackageName()
                                .equals(use.getTargetClass().getPackageName())))
                .isNotEmpty()
                .allMatch(use -> row(use.getOriginClass()) < row(use.getTargetClass()));
    }

    @Test
    void internalsUseOnlyThePlainTypesOfTheApi() {
        DescribedPredicate<JavaClass> plain = DescribedPredicate.<JavaClass>describe(
                        "are enums or exceptions", type -> type.isEnum() || type.isAssignableTo(StoreException.class))
                .or(belongToAnyOf(
                        Codec.class,
                        ByteSink.class,
                        ByteSource.class,
                        Pair.class,
                        MemoryStats.View.class,
                        MemoryStats.SizeClass.class,
                        StoreMXBean.class));
        noClasses()
                .that()
                .resideInAPackage(INTERNAL + "..")
                .should()
                .dependOnClassesThat(resideInAPackage(API).and(DescribedPredicate.not(plain)))
                .check(ENGINE);
    }

    @Test
    void theApiPackageHoldsNoHelpers() {
        assertThat(ENGINE.stream()
                        .filter(type -> type.getPackageName().equals(API) && type.isTopLevelClass())
                        .filter(type -> !type.getSimpleName().equals("package-info")))
                .isNotEmpty()
                .allMatch(type -> type.getModifiers().contains(JavaModifier.PUBLIC));
    }

    @Test
    void noCycleHasMoreThanFiveInternalClasses() {
        Map<String, Set<String>> uses = new TreeMap<>();
        ENGINE.stream()
                .filter(LayersTest::isInternal)
                .forEach(type -> type.getDirectDependenciesFromSelf().stream()
                        .map(use -> use.getTargetClass().getBaseComponentType())
                        .filter(LayersTest::isInternal)
                        .forEach(target -> uses.computeIfAbsent(outermost(type), name -> new TreeSet<>())
                                .add(outermost(target))));
        assertThat(cycles(uses).stream().filter(cycle -> cycle.size() > 5)).isEmpty();
    }

    @Test
    void theSearchForCyclesFindsOne() {
        assertThat(cycles(Map.of("a", Set.of("b"), "b", Set.of("c", "d"), "c", Set.of("a"), "e", Set.of("a"))))
                .containsExactly(Set.of("a", "b", "c"));
    }

    /** The sets of classes in which each leads to all the others. */
    private static Set<Set<String>> cycles(Map<String, Set<String>> uses) {
        Map<String, Set<String>> reach = new TreeMap<>();
        uses.keySet().forEach(type -> addReachable(uses, type, reach.computeIfAbsent(type, same -> new TreeSet<>())));
        return uses.keySet().stream()
                .map(type -> reach.get(type).stream()
                        .filter(other -> reach.getOrDefault(other, Set.of()).contains(type))
                        .collect(Collectors.toSet()))
                .filter(cycle -> cycle.size() > 1)
                .collect(Collectors.toSet());
    }

    private static void addReachable(Map<String, Set<String>> uses, String from, Set<String> found) {
        for (String next : uses.getOrDefault(from, Set.of())) {
            if (found.add(next)) {
                addReachable(uses, next, found);
            }
        }
    }

    private static String outermost(JavaClass type) {
        return type.getName().replaceFirst("\\$.*", "");
    }

    private static boolean isInternal(JavaClass type) {
        return type.getPackageName().startsWith(INTERNAL);
    }

    private static int row(JavaClass type) {
        String name = type.getPackageName().substring(INTERNAL.length());
        return IntStream.range(0, ROWS.size())
                .filter(row -> ROWS.get(row).contains(name))
                .findFirst()
                .orElseThrow(() -> new AssertionError(type.getPackageName() + " has no row"));
    }
}
