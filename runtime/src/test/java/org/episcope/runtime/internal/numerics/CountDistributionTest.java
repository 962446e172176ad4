package org.episcope.runtime.internal.numerics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.hipparchus.distribution.IntegerDistribution;
import org.hipparchus.distribution.discrete.BinomialDistribution;
import org.hipparchus.distribution.discrete.PascalDistribution;
import org.hipparchus.distribution.discrete.PoissonDistribution;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The distribution of counts against Hipparchus. A size of 0 stands for Poisson's, and a negative one for so many binomial trials. */
class CountDistributionTest {
    @ParameterizedTest
    @CsvSource({
        "0.3, 0",
        "7, 0",
        "80, 0",
        "0.3, 1",
        "12, 3",
        "90, 20",
        "1000, 1",
        "150, 1",
        "4460, 50",
        "1e6, 2",
        "3e7, 400",
        "900, 0",
        "8e4, 0",
        "2.5e6, 0",
        "30, -40",
        "0.9, -1",
        "700, -20000",
        "19990, -20000"
    })
    void hasTheRightProbabilitiesAndQuantiles(double mean, int size) {
        IntegerDistribution distribution = size == 0
                ? new PoissonDistribution(mean)
                : size < 0
                        ? new BinomialDistribution(-size, -mean / size)
                        : new PascalDistribution(size, size / (size + mean));
        double excess = size == 0 ? 0 : mean * mean / size;
        for (int count : new int[] {0, 1, 5, 40, 300}) {
            double expected = distribution.logProbability(count);
            if (Double.isFinite(expected))
                assertThat(CountDistribution.logProbability(count, mean, excess))
                        .isCloseTo(expected, within(1e-9 + 1e-13 * mean));
        }
        assertThat(CountDistribution.quantile(mean, excess, 0.6744897501960817))
                .isEqualTo(distribution.inverseCumulativeProbability(0.75));
        assertThat(CountDistribution.quantile(mean, excess, -LogScale.Z))
                .isEqualTo(distribution.inverseCumulativeProbability(0.025));
        assertThat(CountDistribution.quantile(mean, excess, LogScale.Z))
                .isEqualTo(distribution.inverseCumulativeProbability(0.975));
    }
}
