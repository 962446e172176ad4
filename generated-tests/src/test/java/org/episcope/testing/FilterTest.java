package org.episcope.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Map;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import net.jqwik.api.constraints.IntRange;
import org.episcope.models.RioDengueFilter;
import org.episcope.models.SchoolFluExact;
import org.episcope.models.SchoolFluFilter;
import org.episcope.runtime.EstimationException;
import org.episcope.runtime.KalmanFilter;
import org.episcope.runtime.Model;
import org.episcope.runtime.Simulation;
import org.hipparchus.distribution.discrete.PascalDistribution;
import org.hipparchus.distribution.discrete.PoissonDistribution;
import org.hipparchus.random.RandomDataGenerator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FilterTest {
    private static final Built SEIR = Built.of(Outbreak.MODEL);
    private static final Built SIRS = Built.of("""
            model Sirs
            parameter N = 1e9
            parameter alpha = 1
            parameter beta = 0.3
            state S = N - 1 sd 0 in [0, N]
            state I = 1 sd 0 in [0, N]
            state R = 0 sd 0 in [0, N]
            infected I
            flow infection: S -> I at beta * S * I^alpha / N
            flow I -> R at 0.2 * I
            flow R -> S at 0.01 * R
            output cases = count(infection) ~ negbin(20)
            observer Filter: ekf { demographic = 1 }
            observer Tracking: ekf { track beta drift 0.02 }
            """);

    @ParameterizedTest
    @CsvSource({"0,1", "0,7", "1,1", "1,7", "2,7", "3,1"})
    void intervalsCoverStochasticOutbreaks(int noise, int period) {
        double[] held = new double[5];
        int rows = 0;
        for (int seed = 0; seed < 150; seed++) {
            Outbreak outbreak = new Outbreak(seed);
            KalmanFilter filter = SEIR.observer(noise, KalmanFilter.class);
            filter.start(0);
            for (int day = period; day <= 140; day += period, rows++) {
                outbreak.advance(period);
                filter.update(day, new double[] {outbreak.report(noise)});
                double[] truth = {
                    outbreak.state[0],
                    outbreak.state[1],
                    outbreak.state[2],
                    outbreak.beta,
                    5 * outbreak.beta * outbreak.state[0] / 1e5
                };
                for (int i = 0; i < 5; i++)
                    held[i] += filter.lower(i) <= truth[i] && truth[i] <= filter.upper(i) ? 1 : 0;
            }
        }
        for (int i = 0; i < 5; i++) held[i] /= rows;

        assertThat(Arrays.stream(held)).allSatisfy(share -> assertThat(share).isBetween(0.90, 0.99));
    }

    @Test
    void rioCounts() {
        RioDengueFilter filter = new RioDengueFilter();
        filter.start(-1);
        int inside = 0;
        for (double[] row : Built.table("rio-dengue-cases.csv")) {
            filter.update(row[0], row[1]);
            if (row[0] >= 3 && filter.predictedLower(0) <= row[1] && row[1] <= filter.predictedUpper(0)) inside++;
            if (row[0] == 24) assertThat(filter.Rt()).isGreaterThan(1.2);
            // Births add at most 1 / 840 a month. Even a count far below its prediction must not make many more
            // susceptible.
            assertThat(filter.S()).isLessThan(0.4 + (row[0] + 1) / 840);
            if (row[0] == 28) assertThat(filter.Rt()).isLessThan(0.9);
        }
        assertThat(inside / 28.0).isGreaterThan(0.85);
    }

    @Test
    void withoutProcessNoiseTheLikelihoodIsThatOfLeastSquares() {
        SchoolFluExact filter = new SchoolFluExact();
        filter.set(Map.of("beta", 1.6692, "gamma", 0.4435));
        filter.start(0);
        for (double[] row : Built.table("school-flu-cases.csv")) filter.update(row[0], row[1]);
        assertThat(-2 * 225 * (filter.logLikelihood() + 7 * Math.log(2 * Math.PI * 225)))
                .isCloseTo(4121.9, within(0.1));
    }

    @Test
    void aKnownTotalStaysKnown() {
        SchoolFluFilter school = new SchoolFluFilter();
        KalmanFilter counted = SIRS.filter();
        counted.set("N", 1e4);
        for (double[] row : Built.table("school-flu-cases.csv")) {
            school.update(row[0], row[1]);
            counted.update(row[0], new double[] {row[1]});
            assertThat(school.S() + school.I() + school.R()).isCloseTo(763, within(1e-4));
            assertThat(counted.estimate(0) + counted.estimate(1) + counted.estimate(2))
                    .isCloseTo(1e4, within(0.1));
        }
    }

    @Property(seed = "2", tries = 100)
    void aKnownMeanGivesTheCountLawsOwnDensityAndBand(
            @ForAll @DoubleRange(min = 0.01, max = 90) double mean, @ForAll @IntRange(max = 150) int count) {
        KalmanFilter filter = Known.MODEL.filter();
        filter.set("m", mean);
        filter.update(1, new double[] {count, count + 1});
        PoissonDistribution poisson = new PoissonDistribution(mean);
        PascalDistribution negbin = new PascalDistribution(5, 5 / (5 + mean));
        assertThat(filter.logLikelihood())
                .isCloseTo(poisson.logProbability(count) + negbin.logProbability(count + 1), within(1e-8));
        assertThat(new double[] {
                    filter.predictedLower(0),
                    filter.predictedUpper(0),
                    filter.predictedLower(1),
                    filter.predictedUpper(1)
                })
                .containsExactly(
                        poisson.inverseCumulativeProbability(0.025), poisson.inverseCumulativeProbability(0.975),
                        negbin.inverseCumulativeProbability(0.025), negbin.inverseCumulativeProbability(0.975));
    }

    private static final class Known {
        static final Built MODEL = Built.of("""
                model Known
                parameter m = 1
                state X = 0
                flow arrival: -> X at m
                output a = count(arrival)
                output b = count(arrival) ~ negbin(5)
                observer Exact: ekf { environmental = 0 }
                """);
    }

    @Test
    void aCountCanSpanSeveralUpdates() {
        KalmanFilter filter = Known.MODEL.filter();
        filter.keepCounting(0);
        filter.update(2, new double[] {Double.NaN, Double.NaN});
        assertThat(filter.isCoasting()).isTrue();
        filter.update(5, new double[] {5, 3});
        assertThat(new double[] {filter.predicted(0), filter.predicted(1)})
                .containsExactly(new double[] {5, 3}, within(1e-9));
    }

    @Test
    void staysValidForAHundredThousandStepsWithoutAllocating() {
        KalmanFilter filter = SIRS.filter();
        Simulation truth = SIRS.model().simulate(0);
        RandomDataGenerator random = new RandomDataGenerator(3);
        double[][] rows = new double[100_000][1];
        for (int day = 1; day <= rows.length; day++) {
            truth.advance(day);
            rows[day - 1][0] = day % 5_000 > 4_500 ? 0 : Math.rint(truth.output(0) * random.nextGamma(20, 0.05));
            filter.update(day, rows[day - 1]);
            if (day % 10 != 0 && day > 1_000) continue;
            assertThat(Reference.leastCorrelationEigenvalue(filter))
                    .as("day %d", day)
                    .isGreaterThan(-1e-11);
            for (int i = 0; i < 3; i++)
                assertThat(new double[] {0, filter.lower(i), filter.estimate(i), filter.upper(i), 1e9})
                        .isSorted();
        }
        double[] sink = new double[1];
        assertThat(Allocation.bytes(() -> {
                    double start = filter.time();
                    for (int day = 1; day <= rows.length; day++) {
                        filter.update(start + day, rows[day - 1]);
                        sink[0] += filter.upper(1) + filter.predictedUpper(0);
                    }
                }))
                .isZero();
    }

    @ParameterizedTest
    @CsvSource({"0,1,1", "0,7,1", "1,1,1", "1,7,1", "0,7,0.9", "0,1,1.05"})
    void picksUpASecondWaveAfterAYearOfZeros(int observer, int period, double alpha) {
        Map<String, Double> parameters = Map.of("N", 1e6, "alpha", alpha, "beta", alpha < 1 ? 0.7 : 0.3);
        Model model = SIRS.model();
        KalmanFilter filter = SIRS.observer(observer, KalmanFilter.class);
        model.set(parameters);
        filter.set(parameters);
        for (int wave = 0; wave < 2; wave++) {
            Simulation truth = model.simulate(0);
            double start = filter.time();
            int checked = 0;
            for (int day = period; day <= 200; day += period) {
                truth.advance(day);
                filter.update(start + day, new double[] {Math.rint(truth.output(0))});
                if (truth.state(1) > 2_000 && checked++ < 21 / period)
                    assertThat(filter.estimate("I") / truth.state(1))
                            .as("wave %d day %d", wave, day)
                            .isBetween(0.6, 1.6);
            }
            assertThat(checked).isPositive();
            for (int day = 0; day < 365; day += period) filter.update(filter.time() + period, new double[] {0});
            // Below a power of 1 the model lets no outbreak die out, so there it is at odds with the zeros.
            if (alpha >= 1) assertThat(filter.estimate("I")).isLessThan(2);
        }
    }

    @Test
    void aRealPowerOfNobodyIsNotNaN() {
        KalmanFilter filter = SIRS.filter();
        filter.set("alpha", 0.8);
        filter.setInitial("I", 0);
        double[] jacobian = new double[9];
        Model model = SIRS.model();
        model.set("alpha", 0.8);
        model.jacobian(0, new double[] {1e9, 0, 0}, jacobian);
        assertThat(Arrays.stream(jacobian)).allMatch(Double::isFinite);
        for (int day = 1; day <= 30; day++) filter.update(day, new double[] {day < 10 ? 0 : 30});
        assertThat(filter.estimate("I")).isBetween(75.0, 300.0);
    }

    @Test
    void aParameterDefinedFromATrackedOneFollowsItUnlessSet() {
        Built built = Built.of("""
                model Follow
                parameter a = 1 sd 1 in [-inf, inf]
                parameter b = 2 * a in [-inf, inf]
                state x = 0 in [-inf, inf]
                x' = 0
                output y = x + b ~ normal(2)
                observer Filter: ekf { track a drift 0 }
                """);
        KalmanFilter following = built.filter();
        following.update(0, new double[] {6});
        assertThat(following.estimate("a")).isCloseTo(2, within(1e-12));
        KalmanFilter fixed = built.filter();
        fixed.set("b", 2);
        fixed.update(0, new double[] {6});
        assertThat(fixed.estimate("a")).isEqualTo(1);
    }

    @Test
    void aRefusedUpdateChangesNothing() {
        RioDengueFilter filter = new RioDengueFilter();
        filter.update(1, 120);
        byte[] before = filter.snapshot();
        assertThatThrownBy(() -> filter.update(0.5, 3)).hasMessage("time goes back, from t = 1 to t = 0.5");
        assertThatThrownBy(() -> filter.update(2, -3)).hasMessage("`cases` is -3, but a count cannot be negative");
        assertThatThrownBy(() -> filter.update(2, Double.POSITIVE_INFINITY)).hasMessageContaining("finite");
        assertThatThrownBy(() -> filter.update(Double.NaN, 3)).hasMessageContaining("finite");
        assertThatThrownBy(() -> filter.update(1, 3)).hasMessageContaining("no length");
        assertThat(filter.snapshot()).isEqualTo(before);
    }

    @Test
    void divergenceSaysWhenAndWhatToTry() {
        KalmanFilter filter = Built.of("model Blow\nstate x = 1\nx' = x^2\noutput y = x ~ normal(1)\n")
                .filter();
        filter.update(0, new double[] {1});
        byte[] before = filter.snapshot();
        EstimationException failure =
                catchThrowableOfType(EstimationException.class, () -> filter.update(2, new double[] {1}));
        assertThat(failure.time()).isCloseTo(1, within(1e-3));
        assertThat(failure).hasMessageContaining("diverged at t = ").hasMessageContaining("try");
        assertThat(filter.snapshot()).isEqualTo(before);
    }
}
