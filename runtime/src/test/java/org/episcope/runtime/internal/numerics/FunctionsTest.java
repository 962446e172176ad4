package org.episcope.runtime.internal.numerics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.hipparchus.special.Gamma;
import org.junit.jupiter.api.Test;

/** The fast forms of functions against the JDK's and Hipparchus's. */
class FunctionsTest {
    private static DoubleStream ofEverySize() {
        Random random = new Random(1);
        return DoubleStream.concat(random.doubles(2000, -60, 3).map(Math::exp), random.doubles(2000, 0, 0.5))
                .flatMap(x -> DoubleStream.of(x, -x));
    }

    @Test
    void expm1AndLog1pKeepTheirDigitsNearZero() {
        ofEverySize().forEach(x -> {
            assertThat(Maths.expm1(x) / StrictMath.expm1(x)).as("at %s", x).isCloseTo(1, within(2e-15));
            if (x > -1)
                assertThat(Maths.log1p(x) / StrictMath.log1p(x)).as("at %s", x).isCloseTo(1, within(2e-15));
        });
        for (double x :
                new double[] {0, -1000, 1e300, Double.NaN, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY}) {
            assertThat(Double.valueOf(Maths.expm1(x))).isEqualTo(Double.valueOf(StrictMath.expm1(x)));
            assertThat(Double.valueOf(Maths.log1p(x))).isEqualTo(Double.valueOf(StrictMath.log1p(x)));
        }
        assertThat(Maths.log1p(-1)).isEqualTo(Double.NEGATIVE_INFINITY);
    }

    @Test
    void logGammaIsRightAtWholeNumbersAndBetween() {
        for (int halves = 1; halves < 600; halves++)
            assertThat(Special.logGamma(halves / 2.0)).isCloseTo(Gamma.logGamma(halves / 2.0), within(1e-11));
    }

    @Test
    void aRisingProductIsTheSumOfItsLogarithms() {
        for (double a : new double[] {1e-9, 0.5, 9.9, 10, 3e4, 1e29, 1e100}) {
            for (int n = 0; n < 12; n++) {
                double sum =
                        IntStream.range(0, n).mapToDouble(k -> Math.log(a + k)).sum();
                assertThat(Special.logRising(a, n)).isCloseTo(sum, within(1e-11));
            }
        }
    }

    @Test
    void oneValueThatIsNotFiniteIsFound() {
        assertThat(Maths.areFinite(new double[] {-0.0, -3, Double.MAX_VALUE, Double.MIN_VALUE}))
                .isTrue();
        for (double bad : new double[] {Double.NaN, Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY})
            assertThat(Maths.areFinite(new double[] {1, bad, -1})).isFalse();
    }

    @Test
    void aBandIsItsTwoQuantiles() {
        double[] lower = new double[1];
        double[] upper = new double[1];
        LogScale.interval(200, 40, lower, upper, 0);
        assertThat(lower[0]).isCloseTo(200 * Math.exp(-0.2 * LogScale.Z), within(1e-10));
        assertThat(upper[0]).isCloseTo(200 * Math.exp(0.2 * LogScale.Z), within(1e-10));

        LogScale.interval(1, 40, lower, upper, 0);
        assertThat(lower[0]).isZero();
        assertThat(upper[0]).isCloseTo(1 + 40 * Math.expm1(LogScale.Z), within(1e-10));
    }
}
