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
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Holds the engine to the layers that docs/architecture.md draws. */
class LayersTest {
    private static final String API = "dev.ebbstore";
    private static final String INTERNAL = "dev.ebbstore.internal";

    /** From the top down. A package may use only those on later rows. */
    private static final List<List<String>> ROWS = List.of(
            List.of(""),
            List.of(".monitor"),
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
    void theApiPackageHoldsFewHelpers() {
        assertThat(ENGINE.stream()
                        .filter(type -> type.getPackageName().equals(API) && type.isTopLevelClass())
                        .filter(type -> !type.getModifiers().contains(JavaModifier.PUBLIC)))
                .hasSizeLessThanOrEqualTo(15);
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
