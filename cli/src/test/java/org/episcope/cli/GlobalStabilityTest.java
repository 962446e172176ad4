package org.episcope.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Each printed Lyapunov function must fall along simulated solutions, and what is false must never be proved. */
class GlobalStabilityTest {
    /** Each is a model's equations, in which the transmission rate is {@code b}, and all start at 0.1. */
    private static final Map<String, String> PROVABLE = Map.of(
            "SIR", "S' = mu - b * S * I - mu * S; I' = b * S * I - (g + mu) * I; R' = g * I - mu * R; infected I",
            "SEIR",
                    "S' = mu - b * S * I - mu * S; E' = b * S * I - (0.4 + mu) * E; I' = 0.4 * E - (g + mu) * I; infected E, I",
            "three stages",
                    "S' = mu - f - mu * S; A' = f - (g + mu) * A; B' = g * A - (0.5 + mu) * B; C' = 0.5 * B - 0.3 * C; let f = b * (A + 0.2 * B + 0.5 * C) * S; infected A, B, C",
            "host and vector",
                    "S' = mu - b * S * V - mu * S; I' = b * S * V - (g + mu) * I; V' = 0.3 * (1 - V) * I - 0.2 * V; infected I, V",
            "two groups",
                    "S' = mu - S * b * (I + 0.3 * J) - mu * S; T' = 2 * mu - T * b * (0.1 * I + 0.4 * J) - mu * T; I' = S * b * (I + 0.3 * J) - g * I; J' = T * b * (0.1 * I + 0.4 * J) - 0.4 * J; infected I, J",
            "cholera",
                    "S' = mu - f - mu * S; I' = f - (g + mu) * I; W' = 2 * I - 0.5 * W; let f = b * S * (W / (3 + W) + 0.2 * I); infected I, W",
            "tuberculosis",
                    "S' = mu - b * S * I - mu * S; E' = 0.8 * b * S * I - (0.1 + mu) * E; I' = 0.2 * b * S * I + 0.1 * E + 0.02 * R - (g + mu) * I; R' = g * I - (0.02 + mu) * R; infected E, I",
            "a power of S", "S' = mu - b * S^0.7 * I - mu * S; I' = b * S^0.7 * I - g * I; infected I",
            "a leaky vaccine",
                    "S' = mu - b * S * I - (0.1 + mu) * S + 0.02 * V; V' = 0.1 * S - 0.4 * b * V * I - (0.02 + mu) * V; I' = b * (S + 0.4 * V) * I - g * I; infected I");

    @TempDir
    Path folder;

    private Path write(String equations) throws IOException {
        StringBuilder text = new StringBuilder("model M\nparameter b = 1\nparameter g = 0.2\nparameter mu = 0.05\n");
        for (String line : equations.split("; ", -1))
            text.append(line.matches("\\w+' = .*") ? "state " + line.replaceFirst("'.*", "") + " = 0.1\n" : "")
                    .append(line)
                    .append('\n');
        return Files.writeString(folder.resolve("m.epi"), text + "output y = S ~ normal(1)\n");
    }

    private static JsonNode analyze(Object... parts) throws IOException {
        return new ObjectMapper()
                .readTree(Ran.command(Stream.concat(Stream.of("analyze --json"), Stream.of(parts))
                                .toArray())
                        .ok()
                        .out());
    }

    private static List<JsonNode> proved(JsonNode analysis) {
        return analysis.get("equilibria").findParents("global").stream()
                .filter(found -> found.get("global").asText().equals("proved"))
                .toList();
    }

    /** Adds the function and the equilibrium's formulas to the model, and runs it from scattered starts. */
    private void assertProves(Path model, String settings, String kind) throws IOException {
        List<JsonNode> proved = proved(analyze(model, settings));
        assertThat(proved)
                .singleElement()
                .extracting(found -> found.get("kind").asText())
                .isEqualTo(kind);
        JsonNode rest = proved.get(0).get("state");
        String function = proved.get(0).get("lyapunov").asText();
        StringBuilder text = new StringBuilder(Files.readString(model).replaceAll("(?s)\nobserver .*", "\n"));
        StringBuilder atRest = new StringBuilder();
        for (Map.Entry<String, JsonNode> state : rest.properties()) {
            function = function.replace(
                    state.getKey().replaceFirst("\\[|$", "_star$0"),
                    "(" + state.getValue().asDouble() + ")");
            atRest.append(
                    " --initial " + state.getKey() + "=" + state.getValue().asDouble());
        }
        List<Map.Entry<String, JsonNode>> formulas =
                List.copyOf(proved.get(0).get("formulas").properties());
        for (int k = 0; k < formulas.size(); k++)
            text.append(
                    "derived formula" + k + " = " + formulas.get(k).getValue().asText() + "\n");
        Path with = Files.writeString(folder.resolve("with.epi"), text + "derived lyapunov = " + function + "\n");
        Ran still = Ran.command("simulate", with, "--until 0", settings, atRest.toString())
                .ok();
        for (int k = 0; k < formulas.size(); k++)
            assertThat(still.column("formula" + k)[0])
                    .isCloseTo(rest.get(formulas.get(k).getKey()).asDouble(), withinPercentage(1e-4));
        Random random = new Random(1);
        double size = rest.elements().next().asDouble();
        for (int start = 0; start < 3; start++) {
            StringBuilder initial = new StringBuilder();
            rest.fieldNames()
                    .forEachRemaining(
                            name -> initial.append(" --initial " + name + "=" + size * random.nextDouble(0.01, 0.3)));
            double[] values = Ran.command("simulate", with, "--until 3000 --every 2", settings, initial.toString())
                    .ok()
                    .column("lyapunov");
            for (int row = 1; row < values.length; row++)
                assertThat(values[row]).isBetween(-1e-7 * values[0], values[row - 1] + 1e-7 * values[0]);
            assertThat(values[values.length - 1]).isLessThan(1e-3 * values[0]);
        }
    }

    static Stream<String> provable() {
        return PROVABLE.keySet().stream().sorted();
    }

    @ParameterizedTest
    @MethodSource("provable")
    void r0IsProvedToBeASharpThreshold(String name) throws IOException {
        Path model = write(PROVABLE.get(name));
        assertProves(model, "--set b=1", "endemic");
        assertProves(model, "--set b=0.03", "disease-free");
    }

    /** Proposition 2.1 and Theorems 2.1 and 2.2 of Diouf, Iggidr and Souza. */
    @ParameterizedTest
    @CsvSource({
        "two-stage-si, --set beta1=0.01, endemic",
        "two-stage-si, --set beta1=1e-7 --set beta2=1e-6, disease-free",
        "staged-si, --set beta=2e-4, endemic",
        "staged-si, --set beta=2e-5, disease-free"
    })
    void thePapersTheoremsFollowFromTheCatalogue(String name, String settings, String kind) throws IOException {
        Path model = Ran.ROOT.resolve("models/src/main/epi/org/episcope/models/" + name + ".epi");
        assertProves(model, settings, kind);
        JsonNode global = analyze(model, settings).get("globalStability");
        assertThat(global.get("theorems").findValuesAsText("statement"))
                .satisfiesExactly(
                        free -> assertThat(free).startsWith("If R0 <= 1"),
                        endemic -> assertThat(endemic).contains("exactly one endemic"));
        assertThat(global.get("region").get(0).asText()).endsWith("<= Lambda / mu0");
        assertThat(global.get("endemicFormulas").get("S").asText()).doesNotContain("Lambda");
    }

    @Test
    void r0OfExactlyOneIsDecidedWithoutRounding() throws IOException {
        Path model = write(PROVABLE.get("SIR"));
        assertThat(proved(analyze(model, "--set b=0.3 --set g=0.2 --set mu=0.1"))
                        .get(0)
                        .get("kind")
                        .asText())
                .isEqualTo("disease-free");
        assertThat(proved(analyze(model, "--set b=0.3000000001 --set g=0.2 --set mu=0.1")))
                .noneMatch(found -> found.get("kind").asText().equals("disease-free"));
    }

    @Test
    void withWaningImmunityOnlyTheDiseaseFreeCaseIsProved() throws IOException {
        Path model = write(
                "S' = mu - b * S * I - mu * S + 0.1 * R; I' = b * S * I - (g + mu) * I; R' = g * I - (0.1 + mu) * R; infected I");
        assertProves(model, "--set b=0.2", "disease-free");
        assertThat(proved(analyze(model))).isEmpty();
    }

    /** In each, R0 is under 1 and the infection persists all the same: by a waning leaky vaccine, full wards, or reinfection. */
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "S' = -2.15 * S * I - 0.5 * S + 0.02 * V + 0.3 * I + 0.001 * (1 - S); V' = 0.5 * S - 0.215 * V * I - 0.021 * V; I' = 2.15 * (S + 0.1 * V) * I - 0.301 * I; infected I",
                "S' = mu - b * S * I - mu * S; I' = b * S * I - 0.1 * I - I / (1 + 200 * I); infected I",
                "S' = mu - 0.2 * S * I - mu * S; I' = 0.2 * S * I + 3 * R * I - (g + mu) * I; R' = g * I - 3 * R * I - mu * R; infected I"
            })
    void backwardBifurcationIsNeverProvedStable(String equations) throws IOException {
        Path model = write(equations);
        JsonNode analysis = analyze(model);
        assertThat(analysis.get("r0").get("value").asDouble()).isLessThan(1);
        assertThat(Ran.command("simulate", model, "--until 5000 --every 5000 --initial S=0.3 --initial I=0.5")
                        .ok()
                        .column("I")[1])
                .isGreaterThan(0.01);
        assertThat(analysis.get("globalStability").get("theorems")).isEmpty();
    }

    /** Immunity of nearly fixed length, and incidence that grows faster than the infectious do, each give a limit cycle. */
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "S' = 0.0001 * (1 - S) - 2 * S * I + 0.05 * E; I' = 2 * S * I - I; A' = I - 0.05 * A; B' = 0.05 * (A - B); C' = 0.05 * (B - C); D' = 0.05 * (C - D); E' = 0.05 * (D - E); infected I",
                "S' = 0.5 - 0.02 * S * I - S * I^2 - 0.001 * S; I' = 0.02 * S * I + S * I^2 - 0.8 * I; infected I"
            })
    void aModelThatOscillatesIsNeverProvedStable(String equations) throws IOException {
        Path model = write(equations);
        double[] late = Ran.command("simulate", model, "--until 3000").ok().column("I");
        DoubleSummaryStatistics range = Arrays.stream(late, 2500, 3000).summaryStatistics();
        assertThat(range.getMax()).isGreaterThan(1.5 * range.getMin()).isGreaterThan(0.01);
        JsonNode analysis = analyze(model);
        assertThat(proved(analysis)).isEmpty();
        assertThat(analysis.get("globalStability").get("theorems").findValuesAsText("equilibrium"))
                .doesNotContain("endemic");
    }
}
