package org.episcope.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Identifiability, and the documents that {@code analyze} writes. */
class AnalyzeTest {
    private static final String SEIR = """
            model M
            parameter beta = 1.8
            parameter sigma = 0.5
            parameter gamma = 0.2
            parameter rho = 0.3
            state S = 0.3 in [0, 1]
            state E = 0.002
            state I = 0.001
            infected E, I
            flow S -> E at beta * S * I
            flow onset: E -> I at sigma * E
            flow I -> at gamma * I
            derived Rt = beta * S / gamma
            derived R0 = beta / gamma
            """;

    @TempDir
    Path folder;

    private Path write(String text) throws IOException {
        return Files.writeString(folder.resolve("m.epi"), text);
    }

    private JsonNode analyze(String text, String options) throws IOException {
        return new ObjectMapper()
                .readTree(
                        Ran.command("analyze --json", write(text), options).ok().out());
    }

    private static List<String> texts(JsonNode array) {
        List<String> texts = new ArrayList<>();
        array.forEach(item -> texts.add(item.asText()));
        return texts;
    }

    @Test
    void reportedCasesIdentifyRtButNotR0() throws IOException {
        JsonNode seen = analyze(SEIR + "output y = rho * count(onset)", "--unknown beta,sigma,gamma,rho")
                .get("observability");
        assertThat(texts(seen.get("observableDerived"))).containsExactly("Rt");
        assertThat(texts(seen.get("combinations")))
                .containsExactly("sigma", "gamma", "rho / beta", "beta * S", "beta * E", "beta * I");
    }

    @Test
    void twoWaysOutOfACompartmentAreKnownOnlyAsTheirSum() throws IOException {
        JsonNode seen = analyze(
                        "model M\nparameter a = 1\nparameter b = 2\nstate X = 1\nX' = -(a + b) * X\noutput y = X ~ normal(1)",
                        "--unknown a,b")
                .get("observability");
        assertThat(texts(seen.get("combinations"))).containsExactly("X", "a + b");
        assertThat(seen.get("ambiguous")).isEmpty();
    }

    /** The prevalence depends on sigma and gamma only through their sum and product. */
    @Test
    void theLatentAndInfectiousPeriodsCanChangePlaces() throws IOException {
        JsonNode seen = analyze(SEIR + "output y = I ~ lognormal(0.05)", "--unknown beta,sigma,gamma")
                .get("observability");
        assertThat(texts(seen.get("ambiguous"))).containsExactlyInAnyOrder("S", "E", "sigma", "gamma", "R0");
        assertThat(Stream.of("sigma", "gamma", "S", "E")
                        .mapToDouble(name -> seen.get("witness").get(name).asDouble())
                        .toArray())
                .containsExactly(new double[] {0.2, 0.5, 0.75, 0.0065}, within(1e-6));
        assertThat(analyze(SEIR + "output y = I ~ lognormal(0.05)", "--unknown beta,gamma")
                        .get("observability")
                        .get("ambiguous"))
                .isEmpty();
    }

    @Test
    void theReproductionNumberAtTheStartCountsOnlyTheSusceptibleShare() throws IOException {
        JsonNode r0 = analyze(
                        "model M\nstate S = 30\nstate I = 30\nstate R = 40\ninfected I\nflow -> S at 2 - 0.02 * S\nflow R -> at 0.02 * R\n"
                                + "flow S -> I at 0.24 * S * I / (S + I + R)\nflow I -> R at 0.12 * I\noutput y = I ~ poisson",
                        "")
                .get("r0");
        assertThat(new double[] {r0.get("value").asDouble(), r0.get("atStart").asDouble()})
                .containsExactly(new double[] {2, 0.6}, within(1e-9));
    }

    @Test
    void aFitNamesTheCombinationAlongItsRidge() throws IOException {
        Path model = write(SEIR
                + "parameter tested = 0.5\nparameter deaths = 0.05\nflow I -> at deaths * I\noutput y = 1e5 * rho * tested * count(onset) ~ negbin(200)\n"
                + "observer F: ekf { environmental = 0.01 }");
        Path data = folder.resolve("d.csv");
        Ran.command("simulate", model, "--until 60 --every 2 --seed 1 --out", data)
                .ok();
        assertThat(Ran.command("fit", model, data, "--unknown rho,tested").ok().err())
                .containsAnyOf("only `rho * tested` =", "only `tested * rho` =");
        Ran sum = Ran.command("fit", model, data, "--unknown gamma,deaths").ok();
        double value = Double.parseDouble(
                sum.err().replaceFirst("(?s).*only `(?:gamma \\+ deaths|deaths \\+ gamma)` = ([\\d.]*\\d).*", "$1"));
        assertThat(value).isCloseTo(sum.column("estimate")[0] + sum.column("estimate")[1], within(1e-3));
    }

    /** CI must have the programs; elsewhere the test is skipped without them. */
    private String run(String program, String script) throws IOException, InterruptedException {
        assumeTrue(
                System.getProperty("episcope.browser") != null
                        || Ran.of(Ran.shell(folder, "command -v " + program)).status() == 0,
                program + " is not installed");
        Ran ran = Ran.of(Ran.shell(folder, script));
        assertThat(ran.status()).as(ran.out()).isZero();
        return ran.out() + ran.err();
    }

    @Test
    void everyCatalogueModelGivesADocumentThatCompilesAndADiagram() throws IOException, InterruptedException {
        List<Object> models = new ArrayList<>(List.of(write(SEIR.replace("model M", "model É_1")
                        .replace("beta", "β₁")
                        .replace("sigma", "感染_rate")
                        .replace("gamma", "_")
                + "output new_cases = count(onset)")));
        try (Stream<Path> files = Files.list(Ran.ROOT.resolve("models/src/main/epi/org/episcope/models"))) {
            files.sorted().forEach(models::add);
        }
        StringBuilder pages = new StringBuilder();
        StringBuilder diagrams = new StringBuilder();
        for (Object model : models) {
            String document = Ran.command("analyze --latex", model).ok().out();
            assertThat(document)
                    .as("%s", model)
                    .contains("Equilibria", "Observability")
                    .doesNotContainPattern("\\d{12}")
                    .doesNotContainPattern("(\\\\[a-z]+ )\\\\,\\\\allowbreak \\1(?![_^])");
            pages.append(
                            document,
                            pages.isEmpty() ? 0 : document.indexOf("\\raggedright"),
                            document.indexOf("\\end{document}"))
                    .append("\\newpage\n");
            diagrams.append(Ran.command("analyze --dot", model).ok().out());
        }
        Files.writeString(folder.resolve("all.tex"), pages + "\\end{document}\n");
        Files.writeString(folder.resolve("all.dot"), diagrams);
        assertThat(diagrams)
                .contains("\"S\" -> \"E\" [label = \"infection\"", "\"I[1]\" -> \"I[2]\" [label = \"gamma * I[1]\"");
        assertThat(
                        run(
                                "pdflatex",
                                "pdflatex -halt-on-error -interaction=batchmode all.tex >/dev/null || { grep -A4 '^!' all.log; exit 1; }; grep -A1 Overfull all.log | head -20"))
                .isEmpty();
        assertThat(run("dot", "dot -Tsvg all.dot >all.svg")).isEmpty();
    }

    @Test
    void switchesAndPowersAreAnalysedWhereTheyAct() {
        Path cases = Ran.ROOT.resolve("estimation/src/test/resources/switches");
        assertThat(Ran.command("analyze", cases.resolve("vaccinating.epi")).ok().out())
                .containsPattern("(?m)^.*\\b0\\.3\\b")
                .containsPattern("(?m)^(?=.*start).*\\b(3|2\\.9999\\d*)\\b");
        assertThat(Ran.command("analyze", cases.resolve("seed.epi"), "--unknown cut,tl --set tl=59")
                        .ok()
                        .out())
                .containsPattern("Locally identifiable.*cut, tl")
                .doesNotContain("Not identifiable");
        assertThat(Ran.command("analyze", cases.resolve("power.epi")).ok().out())
                .contains("unstable")
                .doesNotContain("locally stable");
    }

    @Test
    void anAnalysisTakesTheValuesOfAFit() {
        Ran fit = Ran.command("fit school-flu", Ran.SCHOOL, "--start 0 --unknown beta")
                .ok();
        String beta = fit.cells("estimate").get(0);
        assertThat(Ran.piped(fit.out(), "analyze school-flu --parameters -")
                        .ok()
                        .out())
                .isEqualTo(Ran.command("analyze school-flu --set beta=" + beta).out())
                .isNotEqualTo(Ran.command("analyze school-flu").out());
    }
}
