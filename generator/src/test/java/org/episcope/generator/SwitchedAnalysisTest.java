package org.episcope.generator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.episcope.generator.analysis.Analysis;
import org.episcope.generator.analysis.Question;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What an analysis says of models that switch, start away from their equilibrium, or have no slope. */
class SwitchedAnalysisTest {
    private static final String SIR = """
        model M
        parameter beta = 0.6
        parameter cut = 0.6 in [0, 1]
        parameter when = 59
        parameter rho = 0.5
        state S = 9990
        state I = 10
        infected I
        flow I -> at 0.2 * I
        """;

    private static Analysis analyze(String lines, String... unknown) {
        Outcome<Analysis> outcome = Generator.analyze(
                new ModelText("m.epi", SIR + lines.replace("; ", "\n")),
                new Question(Map.of(), Map.of(), Map.of(), List.of(unknown), Question.Value.of(0)));
        return outcome.result().orElseThrow(() -> new AssertionError(outcome.messages()));
    }

    @Test
    void givesTheReproductionNumberAtTheStartBesideR0() {
        Analysis analysis = analyze(
                "state V = 0; flow S -> V at 0.005 * S; flow S -> I at beta * S * I / 1e4; flow V -> I at 0.1 * beta * V * I / 1e4");
        assertThat(analysis.r0().value()).isCloseTo(0.3, within(1e-9));
        assertThat(analysis.r0().atStart()).isCloseTo(3 * 0.999, within(1e-9));
        assertThat(analysis.text())
                .contains("At the declared start the reproduction number is 2.997, so an outbreak grows");
        assertThat(analyze("flow S -> I at beta * S * I / 1e4").r0().atStart()).isNull();
    }

    @ParameterizedTest
    @CsvSource({
        "beta * I^0.97, unstable",
        "0.01 * I^0.97, unstable",
        "0.01 * I^0.9999, undecided",
        "beta * I^1.2, stable",
        "0.1 * I, stable",
        "0.2 * I + I^2, undecided",
        "'if(I > 0, 0.01, 0)', unstable"
    })
    void judgesStabilityOnlyWhereItCan(String force, String verdict) {
        Analysis.Equilibrium free =
                analyze("flow S -> I at (" + force + ") * S / 1e4").equilibria().get(0);
        assertThat(List.of(free.kind(), free.stability(), free.stable()))
                .containsExactly("disease-free", verdict, verdict.equals("stable"));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "if(t < when, 1, 1 - cut) | | cut when | S I cut when | |",
                "steps(1, when: 1 - cut) | output z = rho * I ~ normal(1) | cut when rho | S I cut when rho | |",
                "1 | state V = 0; jump S -> V by cut * S at when | cut when | S I cut when | V |",
                "steps(1, when: cut * rho) | | cut rho when | S I when | cut rho |",
                "(1 - cut * closed) | input closed = 0 held | cut | S I | | cut",
                "if(I > 50 * when, 1 - cut, 1) | | cut when | S I | | cut when"
            })
    void judgesObservabilityOverAllPhases(
            String contact, String more, String unknown, String told, String hidden, String undecided) {
        Analysis.Seen seen = analyze(
                        "flow f: S -> I at beta * " + contact + " * S * I / 1e4; output y = count(f); "
                                + Objects.toString(more, ""),
                        unknown.split(" "))
                .observability();
        assertThat(Stream.of(seen.observable(), seen.unobservable(), seen.undecided())
                        .map(names -> names.isEmpty() ? null : String.join(" ", names)))
                .containsExactly(told, hidden, undecided);
    }

    @Test
    void namesItsSwitchesAsDates() {
        assertThat(analyze(
                                "flow S -> I at steps(beta, 2020-03-23: 0.1) * S * I / 1e4; jump S -> by 9 at 2021-03-01 every 365")
                        .switches())
                .startsWith("2020-03-23", "2021-03-01", "2022-03-01");
    }
}
