package org.episcope.generator;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class FloorsTest {
    private static final String DESIGN = "org.episcope.generator.design";
    private static final JavaClasses GENERATOR = new ClassFileImporter().importPath("target/classes");

    @Test
    void noPackagesImportEachOther() {
        slices().matching("org.episcope.(**)").should().beFreeOfCycles().check(GENERATOR);
    }

    @Test
    void onlyTheListOfKindsKnowsAKindOfObserver() {
        List<String> kinds = GENERATOR.stream()
                .map(JavaClass::getPackageName)
                .filter(name -> name.startsWith(DESIGN + ".") && !name.endsWith(".signal"))
                .distinct()
                .toList();
        assertThat(kinds).contains(DESIGN + ".kalman", DESIGN + ".interval");
        for (String kind : kinds) {
            noClasses()
                    .that(DescribedPredicate.not(JavaClass.Predicates.equivalentTo(Kinds.class)))
                    .and()
                    .resideOutsideOfPackage(kind)
                    .should()
                    .dependOnClassesThat()
                    .resideInAnyPackage(kind, kind.replace(DESIGN, "org.episcope.runtime.internal"))
                    .check(GENERATOR);
        }
    }

    @Test
    void eachLibraryStaysInItsStage() {
        Map.of("org.matheclipse..", "..algebra", "com.palantir.javapoet..", "..emit")
                .forEach((library, stage) -> noClasses()
                        .that()
                        .resideOutsideOfPackage(stage)
                        .should()
                        .dependOnClassesThat()
                        .resideInAPackage(library)
                        .check(GENERATOR));
    }
}
