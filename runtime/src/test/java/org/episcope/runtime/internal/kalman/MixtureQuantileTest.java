package org.episcope.runtime.internal.kalman;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.hipparchus.distribution.continuous.LogNormalDistribution;
import org.hipparchus.distribution.continuous.NormalDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MixtureQuantileTest {
    private final MixtureQuantile quantile = new MixtureQuantile();

    @ParameterizedTest
    @CsvSource({"0.5, -1.96", "0.5, 1.96", "0.03, 1.96", "0.02, 1.96", "0.3, 0", "0.999, -2.33", "0.7, 0.1"})
    void itIsWhereTheMixturesDistributionReachesTheLevel(double weight, double z) {
        quantile.add(1 - weight, 400, 400, 40, 40);
        quantile.add(weight, 9000, 9000, 2700, 2700);
        double found = quantile.at(z);
        double level = (1 - weight) * new LogNormalDistribution(Math.log(400), 0.1).cumulativeProbability(found)
                + weight * new LogNormalDistribution(Math.log(9000), 0.3).cumulativeProbability(found);
        assertThat(level).isCloseTo(new NormalDistribution().cumulativeProbability(z), within(1e-7));
    }

    @Test
    void aValueThatIsKnownExactlyHoldsAllOfItsWeight() {
        quantile.add(0.6, 5, MixtureQuantile.LINEAR, 0, 0);
        quantile.add(0.4, -20, MixtureQuantile.LINEAR, 1, 1);
        assertThat(quantile.at(0)).isCloseTo(5, within(1e-6));
        assertThat(quantile.at(-1.96))
                .isCloseTo(new NormalDistribution(-20, 1).inverseCumulativeProbability(0.025 / 0.4), within(1e-4));
    }
}
