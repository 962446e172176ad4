package org.episcope.generator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.episcope.generator.analysis.Analysis;
import org.episcope.generator.analysis.Question;
import org.episcope.generator.check.Checker;
import org.episcope.generator.diagnostics.Diagnostics;
import org.episcope.generator.model.CheckedModel;
import org.episcope.generator.syntax.Parser;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class AnalysisTest {
    private static String catalogue(String name) {
        try {
            return Files.readString(Path.of(
                    System.getProperty("episcope.root", ".."),
                    "models/src/main/epi/org/episcope/models",
                    name + ".epi"));
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    private static Analysis analyze(String text, Question question) {
        Outcome<Analysis> outcome = Generator.analyze(new ModelText("m.epi", text), question);
        return outcome.result().orElseThrow(() -> new AssertionError(outcome.messages()));
    }

    private static Analysis analyze(String text) {
        return analyze(text, new Question(Map.of(), Map.of(), Map.of(), List.of(), Question.Value.of(0)));
    }

    /** Each host and its vector form a cycle of two, whose R0 is the root of the product of its two transmissions. */
    @Test
    void twoSeparateCyclesAreNotTakenForOne() {
        String model = """
            model Islands
            index p = 1..2
            parameter a[p] = [2, 8]
            parameter b = 2
            state H[p] = 0.01
            state V[p] = 0.01
            infected H, V
            flow -> H[i] at a[i] * V[i] * (1 - H[i]) for i in p
            flow -> V[i] at b * H[i] * (1 - V[i]) for i in p
            flow H[i] -> at H[i] for i in p
            flow V[i] -> at V[i] for i in p
            output y = H[1] ~ normal(0.01)
            """;
        Analysis analysis = analyze(model);
        assertThat(analysis.r0().value()).isCloseTo(4, within(1e-9));
        assertThat(analysis.r0().notes()).noneMatch(note -> note.contains("cycle of 4"));
    }

    /** Each spell lasts 1 / (g + mu), and is followed by another with the chance g / (g + mu) · d / (d + mu). */
    @Test
    void relapsesCountThoughTheRecoveredAreNotCalledInfected() {
        String model = """
            model Relapse
            parameter b = 0.1
            parameter g = 0.3
            parameter d = 0.05
            parameter mu = 0.01
            state S = 0.9
            state I = 0.05
            state R = 0.05
            infected I
            flow -> S at mu
            flow S -> I at b * S * I
            flow I -> R at g * I
            flow R -> I at d * R
            flow S -> at mu * S
            flow I -> at mu * I
            flow R -> at mu * R
            output y = I ~ normal(0.01)
            """;
        assertR0(model, 0.1 / 0.31 / (1 - 0.3 / 0.31 * 0.05 / 0.06));
        assertThat(analyze(model).r0().notes()).anyMatch(note -> note.startsWith("`R` can bring"));
    }

    /** Alone, a strain holds S at (g + mu) / b. Only the one that holds it lowest is stable. */
    @Test
    void eachOfTwoStrainsHasAnEquilibrium() {
        List<Analysis.Equilibrium> found = analyze("""
            model Strains
            index k = 1..2
            parameter b[k] = [0.5, 0.4]
            state S = 0.9
            state I[k] = 0.01
            infected I
            flow -> S at 0.02
            flow S -> at 0.02 * S
            flow S -> I[j] at b[j] * S * I[j] for j in k
            flow I[j] -> at 0.22 * I[j] for j in k
            output y = I[1] ~ normal(0.01)
            """).equilibria();
        assertThat(found.stream()
                        .mapToDouble(equilibrium -> equilibrium.state().get("S"))
                        .toArray())
                .containsExactly(new double[] {1, 0.22 / 0.5, 0.22 / 0.4}, within(1e-9));
        assertThat(found).extracting(Analysis.Equilibrium::stable).containsExactly(false, true, false);
    }

    /** Checks the value, and that the formula is a line of the language with that value. */
    private static void assertR0(String text, double expected) {
        Analysis.R0 r0 = analyze(text).r0();
        assertThat(r0.value()).isCloseTo(expected, withinPercentage(1e-8));
        CheckedModel model = Checker.check(
                        Parser.parse(text + "\nderived result = " + r0.formula(), new Diagnostics()),
                        Kinds.syntax(),
                        new Diagnostics())
                .orElseThrow();
        assertThat(model.valuesAt(List.of(), Map.of())
                        .apply(model.derived().get(model.derived().size() - 1).value()))
                .as("%s", r0.formula())
                .isCloseTo(expected, withinPercentage(1e-8));
    }

    static Stream<Arguments> knownAnswers() {
        return Stream.of(
                Arguments.of(
                        "S' = -beta*S*I/N; I' = beta*S*I/N - gamma*I; R' = gamma*I; output y = k*I",
                        "beta,gamma,k",
                        4,
                        6,
                        "S,I,R,beta,k"),
                Arguments.of(
                        "S' = -beta*S*I/N; E' = beta*S*I/N - sigma*E; I' = sigma*E - gamma*I; output y = I",
                        "beta,sigma,gamma",
                        6,
                        6,
                        ""),
                Arguments.of(
                        "S' = mu*N - mu*S - beta*S*I/N; I' = beta*S*I/N - (mu + gamma)*I; output y = k*I",
                        "beta,gamma,mu,k,N",
                        6,
                        7,
                        "S,I,k,N"),
                Arguments.of(
                        "let F = beta*S*(I + d*T)/N; S' = -F; I' = F - (a + g)*I; T' = g*I - nu*T; output y = T",
                        "beta,d,a,g,nu",
                        7,
                        8,
                        "S,I,beta,d,a,g"),
                // Scaling S and I by c, k by 1/c and beta by c^-a changes nothing, which only an exact power keeps
                // true.
                Arguments.of(
                        "S' = -beta*S*I^a; I' = beta*S*I^a - gamma*I; output y = k*I", "beta,a,k", 4, 5, "S,I,beta,k"),
                Arguments.of(
                        "S' = -beta*exp(a*cos(t))*S*I; I' = beta*exp(a*cos(t))*S*I - gamma*I; output y = I",
                        "beta,a,gamma",
                        5,
                        5,
                        ""),
                Arguments.of("I' = -beta*exp(a)*I; output y = I", "beta,a", 2, 3, "beta,a"));
    }

    @ParameterizedTest
    @MethodSource("knownAnswers")
    void observability(String equations, String unknown, int rank, int size, String hidden) {
        String text = "model M\n"
                + Stream.of("beta", "gamma", "sigma", "mu", "k", "N", "a", "d", "g", "nu")
                        .map(name -> "parameter " + name + " = 0.5\n")
                        .collect(Collectors.joining())
                + Stream.of("S", "E", "I", "R", "T")
                        .filter(name -> equations.contains(name + "'"))
                        .map(name -> "state " + name + " = 1\n")
                        .collect(Collectors.joining())
                + equations.replace("; ", "\n");
        Analysis.Seen seen = analyze(
                        text,
                        new Question(Map.of(), Map.of(), Map.of(), List.of(unknown.split(",")), Question.Value.of(0)))
                .observability();
        assertThat(List.of(seen.rank(), seen.size(), String.join(",", seen.unobservable())))
                .containsExactly(rank, size, hidden);
        for (String extra : seen.extraMeasurements()) {
            assertThat(analyze(
                                    text + "\noutput more = " + extra,
                                    new Question(
                                            Map.of(),
                                            Map.of(),
                                            Map.of(),
                                            List.of(unknown.split(",")),
                                            Question.Value.of(0)))
                            .observability()
                            .rank())
                    .isEqualTo(seen.rankWithExtra())
                    .isGreaterThan(rank);
        }
        if (size == 7) assertThat(seen.extraMeasurements()).containsExactly("S", "I");
    }

    @Test
    void thePapersReproductionNumbers() {
        assertR0(catalogue("seasonal-sir"), 17 * 1.4);
        assertR0(catalogue("school-flu"), 1.66 / 0.45);
        assertR0(catalogue("sir-si"), Math.sqrt(0.21 * 1.4 * 0.1 * 1.4 / ((3.4e-5 + 0.14) * 0.025)));
        assertR0(catalogue("rio-dengue"), 4 * 6 / ((4.3 + 1 / 840.0) * 2));
        assertR0(catalogue("two-stage-si"), 4000 * (0.01 / 0.03 + 0.15 * 0.02 / (0.03 * 0.025)));
        assertThat(analyze(catalogue("sir-si")).r0().notes())
                .singleElement()
                .asString()
                .contains("R0^2");
        assertThat(analyze(
                                catalogue("seasonal-sir"),
                                new Question(
                                        Map.of(),
                                        Map.of("R0", Question.Value.of(10)),
                                        Map.of(),
                                        List.of(),
                                        Question.Value.of(1)))
                        .r0()
                        .value())
                .isCloseTo(10 * (1 + 0.4 * Math.cos(2.4)), within(1e-10));
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 4, 5, 6})
    void theStagedModelsR0AndEquilibrium(int stages) {
        String text = catalogue("staged-si").replace("n = 4", "n = " + stages).replace("2e-5", "2e-4");
        if (stages == 1) text = text.replaceAll("I\\[n]' = .*", "").replace("(mu[1] + gamma)", "mu[1]");
        double[] stay = IntStream.range(0, stages)
                .mapToDouble(i -> Math.pow(0.1 / 0.12, i) / (i == stages - 1 ? 0.02 : 0.12))
                .toArray();
        double r0 = 2e-4 * 800 * Arrays.stream(stay).sum();
        assertR0(text, r0);
        double exposure = 800 / r0;
        double susceptible = exposure / (1 - 1e-3 * exposure);
        Analysis.Equilibrium endemic = analyze(text).equilibria().get(1);
        assertThat(endemic.stable()).isTrue();
        assertThat(endemic.state().get("S")).isCloseTo(susceptible, withinPercentage(1e-7));
        for (int i = 0; i < stages; i++)
            assertThat(endemic.state().get("I[" + (i + 1) + "]"))
                    .isCloseTo((40 - 0.01 * susceptible) * stay[i], withinPercentage(1e-7));
    }

    @Test
    void theTwoStageModelsEquilibriumMapAndGains() {
        Analysis analysis = analyze(catalogue("two-stage-si"));
        Analysis.Equilibrium endemic = analysis.equilibria().get(1);
        assertThat(endemic.state().values().stream()
                        .mapToDouble(Double::doubleValue)
                        .toArray())
                .containsExactly(new double[] {0.230769, 1333.256, 1066.605}, within(5e-4));
        assertThat(endemic.eigenvalues().stream()
                        .mapToDouble(value -> Double.parseDouble(String.format(Locale.ROOT, "%.3g", value.real())))
                        .toArray())
                .containsExactly(-0.025, -0.03, -173);
        assertThat(analysis.observability().singularWhere())
                .singleElement()
                .satisfies(condition -> assertThat(Stream.of(
                                        condition.toString().replace(" = 0", "").split(" \\+ "))
                                .map(term -> Set.of(term.split(" \\* "))))
                        .containsExactlyInAnyOrder(Set.of("beta1", "I1"), Set.of("beta2", "I2")));
        assertThat(analysis.text()).contains("gain of z2 = 3 * speed^2", "17333.33");
    }

    @Test
    void otherWaysToWriteAModel() {
        String head = "model M\nparameter b = 0.6\nparameter g = 0.2\nstate S = 0.7\nstate I = 0.1\n";
        assertR0(head + "infected I\nS' = -b * S * I\nI' = (b * S - g) * I", 3 * 0.8);
        assertR0(
                head
                        + "infected I\nstate R = 0.2\nparameter w = 0\nflow S -> I at b * S * I\nflow I -> R at g * I\nflow R -> S at w * R",
                3 * 0.8);
        assertR0(
                head
                        + "infected I\nstate R = 0.2\nlet N = S + I + R\nflow S -> I at b * S * I / N\nflow I -> R at g * I\nflow R -> S at R",
                3);
        assertR0(
                head
                        + "infected I\nstate V = 0.2\nflow S -> I at b * S * I\nflow I -> S at g * I\nflow S -> V at 3 * g * S\nflow V -> S at g * V",
                0.75);
        assertR0("model M\nstate I = 0.1\ninfected I\nI' = 0.6 * (1 - I) * I - 0.2 * I", 3);
        assertThat(analyze(head + "infected I\nS' = S * (1 - S / 2) - b * S * I\nI' = b * S * I - g * I")
                        .r0()
                        .value())
                .isCloseTo(6, within(1e-7));
        assertThat(analyze(head + "infected I\nflow S -> I at b * S * I^0.5\nflow I -> at g * I")
                        .r0()
                        .value())
                .isNull();
        Analysis without = analyze(head
                + "flow -> S at 0.1\nflow S -> at 0.1 * S\nflow S -> I at b * S * I\nflow I -> at g * I\noutput y = I");
        assertThat(without.r0().value()).isNull();
        assertThat(without.equilibria())
                .extracting(Analysis.Equilibrium::kind)
                .containsExactly("disease-free", "endemic");
        assertThat(without.observability().rank()).isEqualTo(2);
    }

    @Property(seed = "10", tries = 60)
    void r0IsAboveOneExactlyWhenTheDiseaseFreeEquilibriumIsUnstable(@ForAll long seed) {
        Random random = new Random(seed);
        Map<String, String> transmission = new TreeMap<>(Map.of(
                "sir",
                "beta",
                "seir",
                "beta",
                "sirs",
                "beta",
                "rio-dengue",
                "delta",
                "staged-si",
                "beta",
                "age-seir",
                "q",
                "multigroup-seir",
                "beta",
                "host-vector",
                "bites",
                "cholera",
                "exposure"));
        String name = List.copyOf(transmission.keySet()).get(random.nextInt(transmission.size()));
        double usual = Map.of(
                        "rio-dengue",
                        1.5,
                        "staged-si",
                        3e-5,
                        "age-seir",
                        0.015,
                        "multigroup-seir",
                        0.06,
                        "cholera",
                        0.6)
                .getOrDefault(name, 0.2);
        Analysis analysis = analyze(
                catalogue(name),
                new Question(
                        Map.of(),
                        Map.of(
                                transmission.get(name),
                                Question.Value.of(usual * Math.exp(3 * random.nextDouble() - 1.5))),
                        Map.of(),
                        List.of(),
                        Question.Value.of(0)));
        assertThat(analysis.equilibria().get(0).stable())
                .isEqualTo(analysis.r0().value() < 1);
        // In these models an endemic equilibrium is stable whenever it exists.
        assertThat(analysis.equilibria().stream().skip(1)).allMatch(Analysis.Equilibrium::stable);
        if (!name.equals("sir") && !name.equals("age-seir"))
            assertThat(analysis.equilibria()).as(name).hasSize(analysis.r0().value() > 1 ? 2 : 1);
    }
}
