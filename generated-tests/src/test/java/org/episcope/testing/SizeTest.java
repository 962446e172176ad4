package org.episcope.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;
import org.episcope.models.AgeSeir;
import org.episcope.models.AgeSeirFilter;
import org.episcope.runtime.KalmanFilter;
import org.episcope.runtime.Model;
import org.episcope.runtime.Simulation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Models of realistic size. */
class SizeTest {
    /** Returns the age-structured model with some groups, each in contact with those up to {@code reach} away. */
    private static String ages(int groups, int reach) {
        return Built.catalogue("age-seir")
                        .replace("child, adult, senior", "1.." + groups)
                        .replace("[2e5, 6e5, 2e5]", "1e5")
                        .replaceFirst(
                                "(?s)parameter contact.*?]]",
                                "parameter contact[a, b] = 10 / (1 + abs(a - b))^2 for a in age for b in age")
                        .replace(
                                "/ N[b] for b in age",
                                "/ N[b] for b in max(1, a - %d)..min(%d, a + %1$d)".formatted(reach, groups))
                        .replace("I[a] ->      at", "I[a] -> R[a] at")
                + "state R[age] = 0\n";
    }

    /** Reads the offset of each instruction from the JDK's own disassembler. */
    private static int longestMethod(Path classes) throws IOException {
        List<String> arguments = new ArrayList<>(List.of("-c", "-p"));
        try (Stream<Path> files = Files.walk(classes)) {
            files.map(Path::toString).filter(file -> file.endsWith(".class")).forEach(arguments::add);
        }
        StringWriter listing = new StringWriter();
        assertThat(ToolProvider.findFirst("javap")
                        .orElseThrow()
                        .run(new PrintWriter(listing), new PrintWriter(listing), arguments.toArray(String[]::new)))
                .isZero();
        return Pattern.compile("(?m)^ +(\\d+): [a-z]")
                .matcher(listing.toString())
                .results()
                .mapToInt(match -> Integer.parseInt(match.group(1)) + 1)
                .max()
                .orElseThrow();
    }

    private static Built builtWithinTheLimit(String text, Path folder) throws IOException {
        Built built = Built.of(text);
        for (Map.Entry<String, byte[]> compiled : built.classes().entrySet())
            Files.write(folder.resolve(compiled.getKey() + ".class"), compiled.getValue());
        assertThat(longestMethod(folder)).isBetween(1_000, 8_000);
        return built;
    }

    private static void recovers(Model model, KalmanFilter filter, int weeks) {
        model.set("q", 0.034);
        Simulation truth = model.simulate(0);
        double[] counts = new double[filter.description().outputs().size()];
        for (int week = 1; week <= weeks; week++) {
            truth.advance(7 * week);
            Arrays.setAll(counts, j -> Math.rint(truth.output(j)));
            filter.update(7 * week, counts);
        }
        for (int i = 0; i < 3 * counts.length; i++)
            assertThat(filter.estimate(i)).isCloseTo(truth.state(i), withinPercentage(10));
        assertThat(filter.estimate("q")).isCloseTo(0.034, withinPercentage(5));
    }

    @Test
    void threeAgeGroupsRecoverTheirTruth() {
        recovers(new AgeSeir(), new AgeSeirFilter(), 14);
    }

    @ParameterizedTest
    @CsvSource({"16,16", "50,2"})
    void manyAgeGroupsRecoverTheirTruth(int groups, int reach, @TempDir Path folder) throws IOException {
        Built built = builtWithinTheLimit(ages(groups, reach), folder);
        assertThat(built.model().description().states()).hasSize(4 * groups);
        recovers(built.model(), built.filter(), 6);
        ((ModelProperties) AllProperties.of(built, -1)).jacobiansMatchAnIndependentDerivative(1);
    }

    @Test
    void twelveStagesKeepToTheLimit(@TempDir Path folder) throws IOException {
        ((HighGainProperties) AllProperties.of(
                        builtWithinTheLimit(Built.catalogue("staged-si").replace("n = 4", "n = 12"), folder), 0))
                .theMapsJacobianMatchesAnIndependentDerivative(1);
    }

    @Test
    void twoThousandStatesSimulate(@TempDir Path folder) throws IOException {
        Simulation chain = builtWithinTheLimit(
                        "model Chain\nstate X[i] = if(i < 2, 1, 0) for i in 1..2000\nflow X[i] -> X[i + 1] at X[i] for i in 1..1999",
                        folder)
                .model()
                .simulate(0);
        chain.advance(3);
        assertThat(chain.state(4)).isCloseTo(Math.exp(-3) * 81 / 24, within(1e-9));
    }

    @Test
    void everyMethodOfTheCatalogueKeepsToTheLimit() throws IOException {
        assertThat(longestMethod(Built.ROOT.resolve("models/target/classes"))).isBetween(100, 8_000);
    }
}
