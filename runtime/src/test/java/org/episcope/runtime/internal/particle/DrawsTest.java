package org.episcope.runtime.internal.particle;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.function.DoubleSupplier;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import org.episcope.runtime.Noise;
import org.hipparchus.distribution.IntegerDistribution;
import org.hipparchus.distribution.RealDistribution;
import org.hipparchus.distribution.continuous.ChiSquaredDistribution;
import org.hipparchus.distribution.continuous.GammaDistribution;
import org.hipparchus.distribution.continuous.LogNormalDistribution;
import org.hipparchus.distribution.continuous.NormalDistribution;
import org.hipparchus.distribution.discrete.BinomialDistribution;
import org.hipparchus.distribution.discrete.PascalDistribution;
import org.hipparchus.distribution.discrete.PoissonDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The samplers and the densities against Hipparchus's exact distributions. With -Depiscope.study there are 50 times the draws. */
class DrawsTest {
    private static final int DRAWS = System.getProperty("episcope.study") == null ? 1_000_000 : 50_000_000;

    private final Draws draws = new Draws().start(1, 0, 0);

    /** The bins thin out by halves towards each end, down to 20 expected draws, so that a fault in a tail shows. */
    private static void assertFollows(
            DoubleSupplier sampler, DoubleUnaryOperator quantile, DoubleUnaryOperator atMost) {
        double[] edges = DoubleStream.concat(
                        DoubleStream.iterate(0.025, level -> level < 1, level -> level + 0.05),
                        DoubleStream.iterate(0.0125, level -> level * DRAWS > 20, level -> level / 2)
                                .flatMap(level -> DoubleStream.of(level, 1 - level)))
                .map(quantile)
                .filter(edge -> (1 - atMost.applyAsDouble(edge)) * DRAWS > 5)
                .sorted()
                .distinct()
                .toArray();
        long[] counts = new long[edges.length + 1];
        for (int k = 0; k < DRAWS; k++) {
            int found = Arrays.binarySearch(edges, sampler.getAsDouble());
            counts[found < 0 ? -found - 1 : found]++;
        }
        double statistic = 0;
        for (int bin = 0; bin < counts.length; bin++) {
            double expected = DRAWS
                    * ((bin < edges.length ? atMost.applyAsDouble(edges[bin]) : 1)
                            - (bin > 0 ? atMost.applyAsDouble(edges[bin - 1]) : 0));
            double deviations = (counts[bin] - expected) / Math.sqrt(expected);
            assertThat(deviations).as("bin %d of %d", bin, counts.length).isBetween(-5.0, 5.0);
            statistic += deviations * deviations;
        }
        assertThat(new ChiSquaredDistribution(edges.length).cumulativeProbability(statistic))
                .isLessThan(1 - 1e-4);
    }

    private static void assertFollows(DoubleSupplier sampler, IntegerDistribution distribution) {
        assertFollows(
                sampler,
                distribution::inverseCumulativeProbability,
                count -> distribution.cumulativeProbability((int) count));
    }

    private static void assertFollows(DoubleSupplier sampler, RealDistribution distribution) {
        assertFollows(sampler, distribution::inverseCumulativeProbability, distribution::cumulativeProbability);
    }

    @ParameterizedTest
    @CsvSource({
        "1,0.3",
        "7,0.001",
        "40,0.24",
        "21,0.5",
        "50,0.9",
        "300,0.1",
        "763,0.031",
        "255,0.06",
        "4097,0.2",
        "70000,0.7",
        "262143,0.5",
        "1000000,2e-6",
        "1000000,0.25"
    })
    void binomialsAreExactByEveryRoute(int trials, double chance) {
        BinomialDistribution distribution = new BinomialDistribution(trials, chance);
        double exposure = -Math.log1p(-chance);
        ExitTables tables = new ExitTables();
        tables.prepare(exposure);
        assertFollows(() -> draws.binomial(trials, chance), distribution);
        assertFollows(() -> draws.leaving(trials, exposure), distribution);
        assertFollows(() -> tables.leaving(trials, draws), distribution);
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.002, 1.5, 23, 25, 400, 2999, 3e6})
    void poissonCountsAreExact(double mean) {
        assertFollows(() -> draws.poisson(mean), new PoissonDistribution(mean));
        if (mean > PoissonTable.LARGEST_MEAN) return;
        PoissonTable table = new PoissonTable();
        double[] count = new double[1];
        assertFollows(
                () -> {
                    table.fill(mean, count, 0, 1, draws);
                    return count[0];
                },
                new PoissonDistribution(mean));
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.01, 0.9, 2})
    void gammasAreExact(double variance) {
        assertFollows(() -> draws.gamma(variance), new GammaDistribution(1 / variance, variance, 1e-18));
        assertFollows(
                () -> {
                    double[] rate = {1};
                    draws.scaleByGamma(variance, rate, 0, 1);
                    return rate[0];
                },
                new GammaDistribution(1 / variance, variance, 1e-18));
    }

    @Test
    void reportsFollowTheirNoise() {
        assertFollows(() -> draws.report(Noise.NORMAL, 5, 2, 0), new NormalDistribution(5, 2));
        assertFollows(() -> draws.report(Noise.LOGNORMAL, 5, 0.3, 0), new LogNormalDistribution(Math.log(5), 0.3));
        assertFollows(() -> draws.report(Noise.NEGBIN, 12, 4, 0), new PascalDistribution(4, 0.25));
        assertFollows(() -> draws.report(Noise.BINOMIAL, 6, 20, 0), new BinomialDistribution(20, 0.3));
    }

    @Test
    void whatIsUndefinedStaysSoAndNobodyLeavesAnEmptyPlace() {
        assertThat(draws.leaving(5, Double.NaN)).isNaN();
        assertThat(draws.leaving(0, Double.NaN)).isZero();
        assertThat(draws.leaving(5, -1)).isZero();
        assertThat(draws.leaving(5, Double.POSITIVE_INFINITY)).isEqualTo(5);
    }

    /** The second particle has an argument of its own, and so is not looked up. */
    private static void assertDensity(Noise noise, double report, double value, double argument, double expected) {
        double[] logs = new double[2];
        new ReportDensity()
                .weigh(noise, report, 0, 0, new double[] {value, value}, new double[] {argument, argument}, logs);
        assertThat(logs).containsExactly(new double[] {expected, expected}, within(1e-9));
        logs = new double[2];
        new ReportDensity()
                .weigh(noise, report, 0, 0, new double[] {value, value}, new double[] {argument + 1, argument}, logs);
        assertThat(logs[1]).isCloseTo(expected, within(1e-9));
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 3, 20})
    void densitiesAreExact(int report) {
        assertDensity(Noise.POISSON, report, 4.5, 0, new PoissonDistribution(4.5).logProbability(report));
        assertDensity(Noise.NEGBIN, report, 12, 4, new PascalDistribution(4, 0.25).logProbability(report));
        assertDensity(Noise.BINOMIAL, report, 6, 20, new BinomialDistribution(20, 0.3).logProbability(report));
        assertDensity(Noise.NORMAL, report, 5, 2, new NormalDistribution(5, 2).logDensity(report));
        assertDensity(
                Noise.LOGNORMAL,
                report + 1,
                5,
                0.3,
                new LogNormalDistribution(Math.log(5), 0.3).logDensity(report + 1));
    }

    @Test
    void resamplingGivesEachParticleItsShareToWithinOne() {
        double[] weights = DoubleStream.generate(() -> draws.uniform() < 0.3 ? 0 : draws.gamma(2))
                .limit(1000)
                .toArray();
        int[] ancestors = new int[weights.length];
        Weighted.resample(weights, draws.uniform(), ancestors);
        double total = Arrays.stream(weights).sum();
        double[] offspring = new double[weights.length];
        for (int ancestor : ancestors) offspring[ancestor]++;
        for (int p = 0; p < weights.length; p++)
            assertThat(offspring[p])
                    .isBetween(Math.floor(1000 * weights[p] / total), Math.ceil(1000 * weights[p] / total));
    }

    @ParameterizedTest
    @CsvSource({"0.01,1", "0.1,1", "0.11,2", "0.6,2", "0.61,7", "0.99,7"})
    void aQuantileIsTheLeastValueThatReachesItsLevel(double level, double expected) {
        assertThat(Weighted.quantile(new double[] {7, 2, 9, 1, 2, 0}, new double[] {4, 2, 0, 1, 3, 0}, level))
                .isEqualTo(expected);
    }
}
