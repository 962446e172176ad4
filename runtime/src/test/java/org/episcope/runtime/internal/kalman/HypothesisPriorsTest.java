package org.episcope.runtime.internal.kalman;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.stream.IntStream;
import org.episcope.runtime.Noise;
import org.hipparchus.distribution.continuous.CauchyDistribution;
import org.junit.jupiter.api.Test;

class HypothesisPriorsTest {
    private static double density(Noise noise, double argument, double value) {
        return Math.exp(HypothesisPriors.logDensityOfBadReport(Town.reading(noise, argument, value), 400));
    }

    @Test
    void aBadCountIsZeroOrCauchyOnTheLogScale() {
        double probability = IntStream.rangeClosed(0, 4000)
                .mapToDouble(y -> density(Noise.POISSON, 0, y))
                .sum();
        CauchyDistribution logarithm = new CauchyDistribution(Math.log(400.5), 1.5);
        assertThat(probability).isCloseTo(0.3 + 0.7 * logarithm.probability(0, Math.log(4001)), within(1e-3));
    }

    @Test
    void aBadValueWithNormalNoiseMayHaveEitherSign() {
        double probability = IntStream.rangeClosed(-40_000, 40_000)
                .mapToDouble(k -> 0.1 * density(Noise.NORMAL, 5, 0.1 * k))
                .sum();
        CauchyDistribution scaled = new CauchyDistribution(Math.log(160), 1.5);
        assertThat(probability)
                .isCloseTo(0.3 + 0.7 * scaled.probability(-Math.log(1600), Math.log(1600)), within(1e-3));
    }

    @Test
    void aProbabilityOfZeroTurnsAHypothesisOffEvenInARun() {
        HypothesisPriors priors = new HypothesisPriors();
        priors.breaks = 0.02;
        assertThat(priors.badReport(1)).isZero();
        priors.outliers = 0.1;
        priors.breaks = 0;
        assertThat(priors.change(true)).isZero();
        assertThat(priors.badReport(1)).isEqualTo(0.5);
    }
}
