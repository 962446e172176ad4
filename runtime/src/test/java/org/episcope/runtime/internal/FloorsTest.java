package org.episcope.runtime.internal;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Each package uses only the floors below its own. One that is not listed is a kind of observer, on the top floor. */
class FloorsTest {
    private static final String INTERNAL = "org.episcope.runtime.internal.";
    private static final List<List<String>> FLOORS =
            List.of(List.of("numerics", "snapshot"), List.of("model", "ode"), List.of("observer", "simulation"));
    private static final JavaClasses RUNTIME = new ClassFileImporter().importPath("target/classes");

    private static int floor(String room) {
        return IntStream.range(0, FLOORS.size())
                .filter(floor -> FLOORS.get(floor).contains(room))
                .findFirst()
                .orElse(FLOORS.size());
    }

    @Test
    void eachPackageUsesOnlyTheFloorsBelowIt() {
        List<String> rooms = RUNTIME.stream()
                .map(type -> type.getPackageName())
                .filter(name -> name.startsWith(INTERNAL))
                .map(name -> name.substring(INTERNAL.length()))
                .distinct()
                .toList();
        assertThat(rooms).contains("numerics", "ode", "kalman");
        for (String room : rooms) {
            String[] forbidden = rooms.stream()
                    .filter(other -> !other.equals(room) && floor(other) >= floor(room))
                    .map(other -> INTERNAL + other)
                    .toArray(String[]::new);
            noClasses()
                    .that()
                    .resideInAPackage(INTERNAL + room)
                    .should()
                    .dependOnClassesThat()
                    .resideInAnyPackage(forbidden)
                    .check(RUNTIME);
        }
        slices().matching("org.episcope.(**)").should().beFreeOfCycles().check(RUNTIME);
    }

    @Test
    void onlyTestsUseTheProbes() {
        classes()
                .that()
                .haveSimpleNameEndingWith("Probe")
                .should()
                .onlyHaveDependentClassesThat()
                .haveSimpleNameEndingWith("Probe")
                .check(RUNTIME);
    }
}
