package org.episcope.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.function.Supplier;
import org.episcope.models.Cholera;
import org.episcope.models.CholeraFilter;
import org.episcope.models.HostVector;
import org.episcope.models.HostVectorFilter;
import org.episcope.models.Seir;
import org.episcope.models.SeirFilter;
import org.episcope.runtime.KalmanFilter;
import org.episcope.runtime.Model;
import org.episcope.runtime.Simulation;
import org.hipparchus.random.RandomDataGenerator;
import org.junit.jupiter.api.Test;

/** What the filter's default tolerance costs, against steps that are exact to 1e-10. */
class StepAccuracyTest {
    @Test
    void twoYearsOfWeeklyCountsKeepTheirLikelihoodAndEstimates() {
        for (int seed = 0; seed < 10; seed++) {
            compare(new Seir(), SeirFilter::new, seed);
            compare(new Cholera(), CholeraFilter::new, seed);
            compare(new HostVector(), HostVectorFilter::new, seed);
        }
    }

    private static void compare(Model model, Supplier<KalmanFilter> filters, int seed) {
        RandomDataGenerator random = new RandomDataGenerator(seed);
        Simulation truth = model.simulate(0);
        KalmanFilter usual = filters.get();
        KalmanFilter exact = filters.get();
        exact.setAccuracy(1e-10);
        usual.start(0);
        exact.start(0);
        for (int day = 7; day <= 728; day += 7) {
            truth.advance(day);
            double[] row = {random.nextPoisson(1e-9 + truth.output(0) * random.nextGamma(10, 0.1))};
            usual.update(day, row);
            exact.update(day, row);
            for (int i = 0; i < exact.description().estimates().size(); i++) {
                assertThat(usual.estimate(i))
                        .as(
                                "estimate %d of %s on day %d",
                                i, model.description().model(), day)
                        .isCloseTo(exact.estimate(i), within(0.01 * (exact.upper(i) - exact.lower(i))));
            }
        }
        assertThat(usual.logLikelihood())
                .isNotEqualTo(exact.logLikelihood())
                .isCloseTo(exact.logLikelihood(), within(1e-3));
    }
}
