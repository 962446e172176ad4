package org.episcope.runtime.internal.numerics;

import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.ParameterizedTest;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import org.hipparchus.distribution.IntegerDistribution;
import org.hipparchus.distribution.discrete.PascalDistribution;
import org.hipparchus.distribution.discrete.PoissonDistribution;

/** The law of counts against Hipparchus. A size of 0 stands for Poisson's. */
class CountLawTest {
    @ParameterizedTest
    @CsvSource({"0.3, 0", "7, 0", "80, 0", "0.3, 1", "12, 3", "90, 20"})
    void hasTheRightProbabilitiesAndQuantiles(double mean, int size) {
        IntegerDistribution law =
                size == 0 ? new PoissonDistribution(mean) : new PascalDistribution(size, size / (size + mean));
        double excess = size == 0 ? 0 : mean * mean / size;
        for (int count : new int[] {0, 1, 5, 40, 300})
            assertThat(CountLaw.logProbability(count, mean, excess)).isCloseTo(law.logProbability(count), within(1e-9));
        assertThat(CountLaw.quantile(mean, excess, -LogScale.Z)).isEqualTo(law.inverseCumulativeProbability(0.025));
        assertThat(CountLaw.quantile(mean, excess, LogScale.Z)).isEqualTo(law.inverseCumulativeProbability(0.975));
    }
}
