package org.episcope.runtime.internal.kalman;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.stream.IntStream;
import org.episcope.runtime.Noise;
import org.hipparchus.distribution.continuous.NormalDistribution;
import org.hipparchus.distribution.discrete.PascalDistribution;
import org.hipparchus.distribution.discrete.PoissonDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MeasurementUpdateTest {
    private final MeasurementUpdate update = new MeasurementUpdate();

    @Test
    void normalNoiseGivesTheTextbookUpdate() {
        update.weigh(Noise.NORMAL, 3, 10, 16, 20);
        assertThat(update.gain).isCloseTo(10.0 / 25, within(1e-15));
        assertThat(update.precision).isCloseTo(1.0 / 25, within(1e-15));
        assertThat(update.logDensity).isCloseTo(new NormalDistribution(10, 5).logDensity(20), within(1e-12));
    }

    /** The tail of the count law over a lognormal mean, by quadrature, as normal deviations. */
    @ParameterizedTest
    @CsvSource({
        "10, 25, 0.05, 0",
        "10, 2000, 0.1, 350",
        "10, 2000, 0.1, 6500",
        "2, 1000, 0.3, 0",
        "2, 1000, 0.3, 12000",
        "1000, 3, 0.2, 16",
        "50, 4000, 0.1, 1700"
    })
    void measuresACountByItsTail(int size, double mean, double spread, int count) {
        NormalDistribution standard = new NormalDistribution();
        double tail = IntStream.rangeClosed(-80, 80)
                .mapToDouble(k -> {
                    PascalDistribution law =
                            new PascalDistribution(size, size / (size + mean * Math.exp(0.1 * k * spread)));
                    return 0.1
                            * standard.density(0.1 * k)
                            * (count < mean
                                    ? law.cumulativeProbability(count)
                                    : 1 - law.cumulativeProbability(count - 1));
                })
                .sum();
        assertThat(Math.sqrt(update.weighWithTail(Noise.NEGBIN, size, mean, Math.pow(spread * mean, 2), count)))
                .isCloseTo(-standard.inverseCumulativeProbability(tail), within(0.05));
    }

    /** The count's probability is the integral over a lognormal mean, which Laplace's method nearly gives. */
    @ParameterizedTest
    @ValueSource(ints = {5, 20, 45})
    void aCountsLikelihoodMatchesQuadrature(int count) {
        NormalDistribution logFactor = new NormalDistribution(0, 0.3);
        double probability = IntStream.rangeClosed(-300, 300)
                .mapToDouble(k -> 0.01
                        * logFactor.density(0.01 * k)
                        * new PoissonDistribution(20 * Math.exp(0.01 * k)).probability(count))
                .sum();
        update.weigh(Noise.POISSON, 0, 20, 36, count);
        assertThat(update.logDensity).isCloseTo(Math.log(probability), within(0.01));
    }
}
