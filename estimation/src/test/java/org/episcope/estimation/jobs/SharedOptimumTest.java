package org.episcope.estimation.jobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A shared fit must not take a failed step for an optimum. */
class SharedOptimumTest {
    private static final String MODEL = """
            model Regions
            parameter N = 1e6
            parameter R0 = 1.5
            parameter rho = 0.35 in [0, 1]
            state S = N - 50
            state I = 50
            state R = 0
            total S + I + R = N
            infected I
            flow infection: S -> I at R0 / 4 * S * I / N
            flow I -> R at I / 4
            output cases = rho * count(infection) ~ negbin(30)
            """;

    @TempDir
    Path folder;

    private static double logLikelihood(Ran ran) {
        return Double.parseDouble(ran.err().replaceAll("(?s).*log-likelihood (\\S+).*", "$1"));
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void poorStartsReachOneOptimumThatIsNoWorseThanTheTruth(int seed) throws IOException {
        Path model = Files.writeString(folder.resolve("m.epi"), MODEL);
        StringBuilder table = new StringBuilder("region,t,cases\n");
        double atTruth = 0;
        for (int region = 0; region < 3; region++) {
            String truth = "--set R0=" + (1.4 + 0.2 * region);
            double[] counts = Ran.command(
                            "simulate", model, truth, "--every 7 --until 119 --seed " + (10 * seed + region))
                    .ok()
                    .column("cases");
            StringBuilder own = new StringBuilder();
            for (int week = 1; week < counts.length; week++)
                own.append(region + "," + 7 * week + "," + counts[week] + "\n");
            table.append(own);
            atTruth += logLikelihood(Ran.piped("region,t,cases\n" + own, "estimate", model, "-", truth)
                    .ok());
        }
        String options = "- --by region --unknown R0,rho --shared rho --set rho=";
        Ran low = Ran.piped(table.toString(), "fit", model, options + 0.1).ok();
        Ran high = Ran.piped(table.toString(), "fit", model, options + 0.8).ok();
        assertThat(logLikelihood(low)).isGreaterThanOrEqualTo(atTruth);
        assertThat(low.column("estimate")[0]).isCloseTo(high.column("estimate")[0], withinPercentage(2));
        // 51 counts of dispersion 30 give log rho a standard error of 1 / √(51 × 30) at the least.
        assertThat(Math.log(low.column("upper")[0] / low.column("lower")[0])).isGreaterThan(3.92 / Math.sqrt(51 * 30));
    }
}
