package org.episcope.runtime.internal.kalman;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.stream.IntStream;
import org.episcope.runtime.Noise;
import org.hipparchus.distribution.continuous.LogNormalDistribution;
import org.hipparchus.distribution.continuous.NormalDistribution;
import org.hipparchus.distribution.discrete.PoissonDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ScalarUpdateTest {
    private final ScalarUpdate update = new ScalarUpdate();

    @Test
    void normalNoiseGivesTheTextbookUpdate() {
        update.weigh(Town.reading(Noise.NORMAL, 3, 20), 10, 0, 16);
        assertThat(update.gain).isCloseTo(10.0 / 25, within(1e-15));
        assertThat(ScalarUpdate.precision(update.information, 16)).isCloseTo(1.0 / 25, within(1e-15));
        assertThat(update.logDensity).isCloseTo(new NormalDistribution(10, 5).logDensity(20), within(1e-12));
    }

    @Test
    void lognormalNoiseIsNormalOnTheLogarithm() {
        update.weigh(Town.reading(Noise.LOGNORMAL, 0.3, 20), 10, 0, 0.16);
        assertThat(update.logDensity)
                .isCloseTo(new LogNormalDistribution(Math.log(10), 0.5).logDensity(20), within(1e-12));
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
        update.weigh(Town.reading(Noise.POISSON, 0, count), 20, 0, 0.09);
        assertThat(update.logDensity).isCloseTo(Math.log(probability), within(0.01));
    }

    /** Far from the prediction the negative binomial's log-likelihood is nearly straight, and plain Newton steps cycle. */
    @Test
    void theModeIsFoundHoweverFarTheCountLiesFromItsPrediction() {
        for (int size : new int[] {2, 10, 50, 500}) {
            for (double mean = 3; mean < 1e5; mean *= 1.3) {
                for (int count : new int[] {0, 1, 40, 100_000}) {
                    update.weigh(Town.reading(Noise.NEGBIN, size, count), mean, 0, 1.44);
                    double fitted = mean * Math.exp(update.gain * 1.44);
                    double score = size * (count - fitted) / (size + fitted);
                    assertThat(update.mostDeviance()).isGreaterThanOrEqualTo(update.deviance() - 1e-9);
                    assertThat(update.gain).as("%d, %s, %d", size, mean, count).isCloseTo(score, within(1e-4));
                }
            }
        }
    }
}
