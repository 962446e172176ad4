package org.episcope.runtime.internal.numerics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.stream.IntStream;
import org.episcope.runtime.Noise;
import org.hipparchus.distribution.IntegerDistribution;
import org.hipparchus.distribution.continuous.NormalDistribution;
import org.hipparchus.distribution.discrete.BinomialDistribution;
import org.hipparchus.distribution.discrete.PascalDistribution;
import org.hipparchus.distribution.discrete.PoissonDistribution;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CensoringTest {
    @ParameterizedTest
    @ValueSource(doubles = {-25, -4, -2.9, 0, 3.5})
    void normalAndLognormalTailsAreExact(double z) {
        double expected = Math.log(new NormalDistribution().cumulativeProbability(z));
        assertThat(Censoring.logProbability(Noise.NORMAL, Double.NEGATIVE_INFINITY, 10 + 2 * z, 10, 2, 0))
                .isCloseTo(expected, within(1e-7));
        assertThat(Censoring.logProbability(
                        Noise.LOGNORMAL, 10 * Math.exp(-0.3 * z), Double.POSITIVE_INFINITY, 10, 0.3, 0))
                .isCloseTo(expected, within(1e-7));
    }

    @ParameterizedTest
    @CsvSource({"0, 4, 0.5", "0, 4, 60", "1, 4, 3", "101, 90000, 40", "3000, 90000, 2500", "0, 2000, 2500"})
    void aRangeOfCountsHasTheSumOfTheirProbabilities(int low, int high, double mean) {
        assertSum(Noise.POISSON, 0, new PoissonDistribution(mean), low, high, mean);
        assertSum(Noise.NEGBIN, 3, new PascalDistribution(3, 3 / (3 + mean)), low, high, mean);
        assertSum(Noise.BINOMIAL, 9000, new BinomialDistribution(9000, mean / 9000), low, high, mean);
    }

    /** Large counts are added in blocks, whose error grows with the square of the distance in standard deviations. */
    private static void assertSum(
            Noise noise, double argument, IntegerDistribution distribution, int low, int high, double mean) {
        double expected = Math.log(IntStream.rangeClosed(low, high)
                .mapToDouble(distribution::probability)
                .sum());
        assertThat(Censoring.logProbability(noise, low, high, mean, argument, 0))
                .isCloseTo(expected, within(5e-4 * (1 - expected)));
    }
}
