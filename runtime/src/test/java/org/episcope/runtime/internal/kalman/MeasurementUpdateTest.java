package org.episcope.runtime.internal.kalman;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.stream.IntStream;
import org.episcope.runtime.Noise;
import org.hipparchus.distribution.continuous.NormalDistribution;
import org.hipparchus.distribution.discrete.BinomialDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MeasurementUpdateTest {
    private final Town town = new Town();

    /** The prior is normal in the log-odds of S, so the posterior is an integral in one variable. */
    @ParameterizedTest
    @CsvSource({"3e5, 1e5, 108", "3e5, 1e5, 873", "2e4, 2e4, 600", "9e5, 5e4, 300", "3e5, 1e5, 310"})
    void aSerosurveyGivesThePosteriorThatQuadratureDoes(double recovered, double deviation, int immune) {
        double share = recovered / Town.N;
        NormalDistribution prior =
                new NormalDistribution(Math.log(share / (1 - share)), deviation / Town.N / (share * (1 - share)));
        double[] sums = new double[3];
        for (double odds = -12; odds < 12; odds += 0.001) {
            double p = 1 / (1 + Math.exp(-odds));
            double weight = 0.001 * prior.density(odds) * new BinomialDistribution(1000, p).probability(immune);
            for (int power = 0; power < 3; power++) sums[power] += weight * Math.pow(Town.N * p, power);
        }
        double mean = sums[1] / sums[0];
        double spread = Math.sqrt(sums[2] / sums[0] - mean * mean);

        Belief belief = Town.belief(0, 0, recovered, deviation);
        Reading reading = Town.reading(Noise.BINOMIAL, 1000, immune);
        reading.output = Town.SURVEY;
        town.update.weigh(belief, reading);
        town.update.apply(belief);
        assertThat(belief.moments[2]).isCloseTo(mean, within(0.1 * spread));
        assertThat(belief.covariance.deviation(2)).isCloseTo(spread, withinPercentage(5));
        assertThat(town.update.logDensity).isCloseTo(Math.log(sums[0]), within(0.05));
        assertThat(Town.total(belief)).isCloseTo(Town.N, within(1e-6));
    }

    @Test
    void theLikelihoodIsContinuousAsTheIterationIsPhasedIn() {
        double[] logDensities = IntStream.rangeClosed(0, 20_000)
                .mapToDouble(k -> {
                    Reading reading = Town.reading(Noise.BINOMIAL, 1000, 300 + 0.01 * k);
                    reading.output = Town.SURVEY;
                    town.update.weigh(Town.belief(100, 50, 3e5, 1e5), reading);
                    return town.update.logDensity;
                })
                .toArray();
        for (int k = 2; k < logDensities.length; k++)
            assertThat(logDensities[k] - 2 * logDensities[k - 1] + logDensities[k - 2])
                    .isCloseTo(0, within(1e-5));
    }
}
