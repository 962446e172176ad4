package org.episcope.generator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.lifecycle.AddLifecycleHook;
import net.jqwik.api.lifecycle.AroundPropertyHook;
import net.jqwik.api.lifecycle.PropertyExecutionResult;
import net.jqwik.api.lifecycle.PropertyExecutor;
import net.jqwik.api.lifecycle.PropertyLifecycleContext;
import org.episcope.generator.analysis.Analysis;
import org.episcope.generator.analysis.Question;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;

/** Age and patch models have reducible matrices and repeated eigenvalues, which an eigenvalue solver finds hard. */
class GroupedModelsTest {
    /** The study tries a thousand models. */
    static final class Tries implements AroundPropertyHook {
        @Override
        public PropertyExecutionResult aroundProperty(PropertyLifecycleContext context, PropertyExecutor property) {
            context.attributes().setTries(System.getProperty("episcope.study") == null ? 60 : 1000);
            return property.execute();
        }
    }

    @AddLifecycleHook(Tries.class)
    @Property(seed = "26", shrinking = ShrinkingMode.OFF)
    void r0IsTheGrowthOfGenerationsInAnyOrderOfDeclaration(@ForAll long seed) {
        Random random = new Random(seed);
        int groups = 2 + random.nextInt(5);
        boolean isLatent = random.nextBoolean();
        double deaths = random.nextBoolean() ? 0.01 : 0;
        boolean wanes = random.nextInt(3) == 0;
        double density = List.of(0.2, 0.5, 1.0).get(random.nextInt(3));
        // Values from a short list make groups alike, and so eigenvalues equal.
        int levels = List.of(1, 2, 30).get(random.nextInt(3));
        RealMatrix generations = MatrixUtils.createRealMatrix(groups, groups);
        List<String> lines = new ArrayList<>();
        for (int i = 0; i < groups; i++) {
            StringBuilder force = new StringBuilder("0");
            for (int j = 0; j < groups; j++) {
                double contact = i == j
                        ? 0.15 + 0.3 * random.nextInt(levels) / levels
                        : random.nextDouble() < density ? 0.02 * (1 + random.nextInt(levels)) : 0;
                force.append(" + %s * I%d / %d".formatted(contact, j, size(j)));
                generations.setEntry(
                        i, j, contact * size(i) / size(j) / (0.2 + deaths) * (isLatent ? 0.5 / (0.5 + deaths) : 1));
            }
            List<String> own = new ArrayList<>(List.of(
                    "state S@ = " + (size(i) - 10),
                    "state I@ = 10",
                    "state R@ = 0",
                    "infected I@",
                    "flow I@ -> R@ at 0.2 * I@",
                    "flow S@ -> %s at S@ * (%s)".formatted(isLatent ? "E@" : "I@", force),
                    "flow -> S@ at " + deaths * size(i),
                    "output y@ = I@ ~ poisson"));
            if (isLatent) own.addAll(List.of("state E@ = 0", "infected E@", "flow E@ -> I@ at 0.5 * E@"));
            if (wanes) own.add("flow R@ -> S@ at 0.05 * R@");
            for (String state : isLatent ? List.of("S", "E", "I", "R") : List.of("S", "I", "R"))
                own.add("flow %s@ -> at %s * %1$s@".formatted(state, deaths));
            for (String line : own) lines.add(line.replace("@", "" + i));
        }
        Collections.shuffle(lines, random);
        String text = "model Grouped\n" + String.join("\n", lines);
        Analysis analysis = Generator.analyze(
                        new ModelText("m.epi", text),
                        new Question(Map.of(), Map.of(), Map.of(), List.of(), Question.Value.of(0)))
                .result()
                .orElseThrow();
        double r0 = radius(generations);
        assertThat(analysis.r0().value()).as(text).isCloseTo(r0, withinPercentage(1e-6));
        Analysis.Equilibrium free = analysis.equilibria().get(0);
        assertThat(free.stability())
                .as(text)
                .isEqualTo(r0 < 1 - 1e-9 ? "stable" : r0 > 1 + 1e-9 ? "unstable" : free.stability());
        for (Analysis.Equilibrium equilibrium : analysis.equilibria()) {
            if (equilibrium.global().equals("proved"))
                assertThat(equilibrium.eigenvalues()).as(text).allMatch(value -> value.real() <= 1e-9);
        }
        if (deaths > 0 && !wanes && density == 1)
            assertThat(analysis.equilibria())
                    .as(text)
                    .filteredOn(found -> found.global().equals("proved"))
                    .hasSize(1);
    }

    private static int size(int group) {
        return 1000 * IntStream.of(100, 300, 100, 8, 40, 800).toArray()[group];
    }

    /** Gelfand's formula, by squaring. */
    private static double radius(RealMatrix matrix) {
        RealMatrix power = matrix;
        double logarithm = 0;
        for (int k = 0; k < 45; k++) {
            double norm = power.getNorm1();
            logarithm += Math.scalb(Math.log(norm), -k);
            power = power.scalarMultiply(1 / norm).power(2);
        }
        return Math.exp(logarithm);
    }

    /** The QR iteration stalls on this model's Jacobian at the full precision of a double. */
    @Example
    void eigenvaluesThatAreEqualButForRoundingAreFound() {
        r0IsTheGrowthOfGenerationsInAnyOrderOfDeclaration(-6874441362983L);
    }
}
