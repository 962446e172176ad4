package org.episcope.estimation.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.hipparchus.distribution.continuous.ChiSquaredDistribution;
import org.hipparchus.distribution.continuous.GammaDistribution;
import org.hipparchus.distribution.continuous.NormalDistribution;
import org.hipparchus.distribution.continuous.TDistribution;
import org.hipparchus.linear.MatrixUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The samplers on densities whose marginal distributions are known. */
class PosteriorTest {
    private static final NormalDistribution NORMAL = new NormalDistribution();

    /** Importance sampling is accepted from an effective sample size of a tenth of its runs. */
    private static final int RUNS = 6000;

    private final AtomicInteger calls = new AtomicInteger();

    private Objective objective(int size, ToDoubleFunction<double[]> negativeLog) {
        return new Objective() {
            @Override
            public int size() {
                return size;
            }

            @Override
            public Point at(double[] z) {
                calls.incrementAndGet();
                return new Point(z.clone(), Math.min(Point.IMPOSSIBLE, negativeLog.applyAsDouble(z)));
            }
        };
    }

    private Posterior sample(int size, int seed, ToDoubleFunction<double[]> negativeLog) {
        Objective density = objective(size, negativeLog);
        Random random = new Random(seed);
        ModeSearch search = new ModeSearch(
                density, (unknown, level) -> 3 * NORMAL.inverseCumulativeProbability(level), new double[size], random);
        return Posterior.of(
                        density,
                        search,
                        start -> Curvature.descend(density, start, Curvature.firstSteps(size)),
                        new Posterior.Work(0, RUNS, 1),
                        random)
                .orElseThrow();
    }

    /** Each quantile must have its level to within four standard errors of that many independent draws. */
    private static void assertMarginal(WeightedPoints points, int unknown, DoubleUnaryOperator below, double draws) {
        double[] found = points.summary(
                points.points().stream().mapToDouble(z -> z[unknown]).toArray());
        double[] levels = {0.5, 0.025, 0.975};
        for (int k = 0; k < 3; k++)
            assertThat(below.applyAsDouble(found[k]))
                    .as("unknown %d", unknown)
                    .isCloseTo(levels[k], within(4 * Math.sqrt(levels[k] * (1 - levels[k]) / draws)));
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3})
    void aSkewedDensityOfNineUnknownsTakesFewExactValues(int seed) {
        // The first unknown is the logarithm of a gamma variable, and the others are a chain of normal steps.
        Posterior posterior = sample(9, seed, z -> {
            double sum = Math.exp(z[0]) - 8 * z[0] + Math.pow(z[1] - 1, 2) / 0.08;
            for (int i = 2; i < 9; i++) sum += Math.pow(z[i] - z[i - 1], 2) / 0.08;
            return sum;
        });
        assertThat(calls.get()).isLessThan(RUNS / 8);
        assertMarginal(posterior.points, 0, z -> new GammaDistribution(8, 1).cumulativeProbability(Math.exp(z)), 1000);
        for (int i = 1; i < 9; i++)
            assertMarginal(
                    posterior.points, i, new NormalDistribution(1, 0.2 * Math.sqrt(i))::cumulativeProbability, 1000);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3})
    void twoModesGetTheirWeights(int seed) {
        NormalDistribution left = new NormalDistribution(-3, 0.3);
        NormalDistribution right = new NormalDistribution(2.5, 0.6);
        Posterior posterior =
                sample(2, seed, z -> z[1] * z[1] / 2 - Math.log(0.3 * left.density(z[0]) + 0.7 * right.density(z[0])));
        assertThat(posterior.warnings).isEmpty();
        assertMarginal(
                posterior.points,
                0,
                z -> 0.3 * left.cumulativeProbability(z) + 0.7 * right.cumulativeProbability(z),
                RUNS / 10.0);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3})
    void heavyTailsAreNotCutShort(int seed) {
        TDistribution student = new TDistribution(3);
        Posterior posterior =
                sample(3, seed, z -> -Arrays.stream(z).map(student::logDensity).sum());
        for (int i = 0; i < 3; i++) assertMarginal(posterior.points, i, student::cumulativeProbability, RUNS / 10.0);
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.02, 0.1, 0.3})
    void aBentRidgeIsFollowedToItsEnds(double bend) {
        for (double width : new double[] {0.02, 0.3}) {
            Posterior posterior = sample(
                    2,
                    1,
                    z -> z[0] * z[0] / 2
                            + Math.pow((z[1] - bend * Math.pow(z[0], 3) - bend * z[0] * z[0]) / width, 2) / 2);

            if (posterior.warnings.isEmpty())
                assertMarginal(posterior.points, 0, NORMAL::cumulativeProbability, RUNS / 10.0);
            else assertThat(bend / width).isGreaterThan(1);
        }
    }

    /** A starting value has such a posterior if the first report may be an outlier: a peak, on a plateau as wide as the prior. */
    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3})
    void aPeakOnAPlateauKeepsBothAndTakesFewExactValues(int seed) {
        NormalDistribution peak = new NormalDistribution(1, 0.2);
        NormalDistribution plateau = new NormalDistribution(0, 3);
        Posterior posterior = sample(6, seed, z -> {
            double sum = -Math.log(0.7 * peak.density(z[0]) + 0.3 * plateau.density(z[0]));
            for (int i = 1; i < 6; i++) sum += Math.pow(z[i] - 0.1 * i, 2) / 0.02;
            return sum;
        });
        assertThat(calls.get()).isLessThan(RUNS / 8);
        assertMarginal(
                posterior.points,
                0,
                z -> 0.7 * peak.cumulativeProbability(z) + 0.3 * plateau.cumulativeProbability(z),
                RUNS / 10.0);
    }

    @ParameterizedTest
    @ValueSource(doubles = {1e-12, 1e-6, 0.025, 0.35, 0.5, 0.975, 1 - 1e-9})
    void theScaleOfAStudentDrawHasItsChiSquaredDistribution(double level) {
        assertThat(new ChiSquaredDistribution(8).cumulativeProbability(Proposal.chiSquaredQuantile(level)))
                .isCloseTo(level, within(1e-3 * Math.min(level, 1 - level)));
    }

    @Test
    void aWallCutsTheDensityOff() {
        Posterior posterior =
                sample(2, 1, z -> z[0] > 0.5 ? Double.POSITIVE_INFINITY : (z[0] * z[0] + z[1] * z[1]) / 2);
        assertMarginal(
                posterior.points,
                0,
                z -> NORMAL.cumulativeProbability(z) / NORMAL.cumulativeProbability(0.5),
                RUNS / 10.0);
    }

    @Test
    void markovChainsFollowAFunnel() {
        Objective funnel = objective(2, z -> z[0] * z[0] / 2 + z[0] + z[1] * z[1] * Math.exp(-2 * z[0]) / 2);
        WeightedPoints rough = Fitting.around(new double[2], MatrixUtils.createRealIdentityMatrix(2));
        MarkovChains chains = new MarkovChains(
                funnel, rough, new Proposal(rough.mean(), rough.covariance()), 6 * RUNS, new Random(1));
        assertThat(chains.rHat).isLessThan(1.1);
        assertMarginal(chains.points, 0, NORMAL::cumulativeProbability, chains.points.effectiveSize());
    }

    @Test
    void theFirstOrderedDrawsHaveTheMeansOfAllFarBetterThanChanceWould() {
        WeightedPoints all = Fitting.around(new double[5], MatrixUtils.createRealIdentityMatrix(5));
        List<double[]> first =
                Herding.ordered(all.resample(2000, new Random(1)), all).subList(0, 24);
        double squares = IntStream.range(0, 5)
                .mapToDouble(i ->
                        Math.pow(first.stream().mapToDouble(z -> z[i]).average().orElseThrow(), 2))
                .average()
                .orElseThrow();
        assertThat(squares).isLessThan(1.0 / (3 * 24));
    }
}
