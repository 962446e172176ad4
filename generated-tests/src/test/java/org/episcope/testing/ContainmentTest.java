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

    @ParameterizedTest
    @MethodSource("models")
    void theTruthNeverLeavesTheBounds(String text) {
        IntervalProperties properties = (IntervalProperties) AllProperties.of(Built.of(text), 0);
        new Random(1).longs(25).forEach(properties::containsTheTruth);
    }
}
