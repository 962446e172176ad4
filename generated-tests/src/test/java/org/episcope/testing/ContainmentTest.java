package org.episcope.testing;

import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Containment under drawn gains, on the papers' models and on SEIR and SEIRS. */
class ContainmentTest {
    private static final String OBSERVERS = """
            observer Gains: interval {
              parameter k[i] = 0 in [-0.2, 4] for i in 1..4
              parameter e = 0.01 in [0.002, 0.1]
              tolerance = e
              tighten = %3$s
              gain upper(%1$s) = k[1]
              gain lower(%2$s) = k[2]
              gain lower(%1$s) = k[3] / (1 + upper(%2$s))
              gain upper(%2$s) = k[4]
            }
            """;

    private static String seir(double waning, String output) {
        return """
                model Seir
                uncertain beta = 0.5 in [0.3 + 0.1 * cos(t / 9), 0.7]
                state S = 0.6 in [0, 1]
                state E = 0.01 in [0, 1]
                state I = 0.01 in [0, 1]
                state R = 0.05 in [0, 1]
                flow infection: S -> E at beta * S * I
                flow onset: E -> I at E / 3
                flow I -> R at I / 5
                flow R -> S at %s * R
                output y = %s
                derived Rt = 5 * beta * S
                """.formatted(waning, output);
    }

    static Stream<String> models() {
        return Stream.of(true, false)
                .flatMap(tighten -> Stream.concat(
                        Stream.of(
                                Built.equations("seasonal-sir") + OBSERVERS.formatted("S", "I", tighten),
                                Built.equations("sir-si") + OBSERVERS.formatted("Sh", "Iv", tighten)),
                        Stream.of(
                                        seir(0, "infection"),
                                        seir(0.02, "0.3 * onset"),
                                        seir(0.02, "I"),
                                        seir(0, "count(infection)"))
                                .map(model -> model + OBSERVERS.formatted("S", "I", tighten))));
    }

    /** An outflow that saturates makes the compartment far more sensitive to its inflow than the inflow's own error. */
    static Stream<String> rebuilt() {
        return Stream.of("0.02 * I + 100 * I / (50 + I)", "0.02 * I + min(100, 2 * I)", "0.2 * I")
                .map(outflow -> """
    model Rebuilt
    uncertain b = 0.6 in [0.55, 0.65]
    uncertain rho = 0.5 in [0.5, 0.52]
    state S = 1e6 in [0, 2e6]
    state I = 100 in [0, 1e6]
    state R = 0 in [0, 1e6]
    flow infection: S -> I at b * S * (I + 50) / 1e6
    flow I -> R at %s
    output cases = rho * count(infection)
    output prevalence = I
    output recovered = R
    observer B: interval {
      measure prevalence from cases, recovered from cases
      tolerance = 0.1
    }
    """.formatted(outflow));
    }

    @ParameterizedTest
    @MethodSource({"models", "rebuilt"})
    void theTruthNeverLeavesTheBounds(String text) {
        IntervalProperties properties = (IntervalProperties) AllProperties.of(Built.of(text), 0);
        new Random(1).longs(25).forEach(properties::containsTheTruth);
    }
}
