package org.episcope.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import org.episcope.runtime.BoundedObserver;
import org.episcope.runtime.IntervalObserver;
import org.episcope.runtime.KalmanFilter;
import org.episcope.runtime.Model;
import org.episcope.runtime.Observer;
import org.episcope.runtime.Simulation;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The straight-line update of a fixed-step observer against the general path, which an unused input forces. */
class FusedUpdateTest {
    private static final String MODEL = """
        model Quick
        parameter mu = 0.02
        uncertain beta = 0.6 in [0.5, 0.7]
        state S = 0.4  sd 0.05 in [0, 1]
        state E = 0.04 sd 0.01 in [0, 1]
        state I = 0.05 sd 0.01 in [0, 1]
        infected E, I
        flow -> S at mu * (1 + 0.2 * sin(t / 9))
        flow infection: S -> E at beta * S * I
        flow E -> I at 0.3 * E
        flow S -> at mu * S
        flow I -> at 0.22 * I
        output prevalence = I ~ normal(0.002)
        output exposed = E ~ normal(0.004)
        output incidence = infection
        derived Rt = beta * S / 0.22
        """;

    @ParameterizedTest
    @ValueSource(
            strings = {
                "ekf {; measure prevalence; diffusion S = 1e-3",
                "ekf {; measure prevalence, exposed",
                "ekf {; measure prevalence, exposed; }; state R = 0.1; state W = 0.1; flow I -> R at 0.01 * I; flow R -> W at 0.1 * R; flow W -> S at 0.1 * W; observer More: ekf {; measure prevalence",
                "high_gain {; measure prevalence; theta = 0.4",
                "high_gain {; measure prevalence, exposed; theta = 0.4",
                "luenberger {; measure prevalence; poles = [-0.2, -0.3, -0.4]",
                "luenberger {; measure prevalence; gain I = 0.5",
                "interval {; measure incidence; tolerance = 0.9; tighten = false; gain upper(S) = 0.5"
            })
    void bothPathsAgreeOnPlainAndAwkwardRows(String block) {
        String text = MODEL
                + ("observer Fixed: " + block + "; }\n")
                        .replace("{; ", "{; step = 1; ")
                        .replace("; ", "\n");
        Built fused = Built.of(text);
        Built general = Built.of(text + "input unused = 0\n");
        int last = fused.sources().size() - 1;
        assertThat(fused.sources().get(last).text()).contains("computeFusedUpdate");
        assertThat(general.sources().get(last).text()).doesNotContain("computeFusedUpdate");
        Observer actual = fused.observer(last - 1, Observer.class);
        Observer expected = general.observer(last - 1, Observer.class);
        Model model = general.model();
        Simulation truth = model.simulate(0);
        Random random = new Random(1);
        for (int k = 0; k < 300; k++) {
            truth.advance(truth.time() + (k % 50 == 49 ? 2.5 : k % 7 == 0 ? 0.5 : 1));
            double outlier = k % 60 == 30 ? 1.5 : k == 200 && !(actual instanceof IntervalObserver) ? 0 : 1;
            double[] row = actual.description().outputs().stream()
                    .mapToDouble(name -> random.nextInt(25) == 0
                            ? Double.NaN
                            : outlier
                                    * truth.output(model.description().outputs().indexOf(name))
                                    * (1 + 0.01 * random.nextGaussian()))
                    .toArray();
            Observer resumed = fused.observer(last - 1, Observer.class);
            resumed.restore(actual.snapshot());
            for (Observer observer : List.of(actual, expected, resumed)) observer.update(truth.time(), row);
            assertThat(resumed.snapshot()).isEqualTo(actual.snapshot());
            assertThat(actual.isCoasting()).isEqualTo(expected.isCoasting());
            assertThat(read(actual)).as("row %d", k).containsExactly(read(expected), within(1e-8));
        }
        byte[] before = actual.snapshot();
        double[] infinite = new double[actual.description().outputs().size()];
        Arrays.fill(infinite, Double.POSITIVE_INFINITY);
        assertThatThrownBy(() -> actual.update(truth.time() + 1, infinite)).hasMessageContaining("must be finite");
        assertThat(actual.snapshot()).isEqualTo(before);
    }

    private static double[] read(Observer observer) {
        DoubleStream.Builder values = DoubleStream.builder();
        for (int i = 0; i < observer.description().estimates().size(); i++) {
            values.add(observer.estimate(i));
            if (observer instanceof BoundedObserver bounded)
                values.add(bounded.lower(i)).add(bounded.upper(i));
        }
        if (observer instanceof KalmanFilter filter)
            values.add(filter.logLikelihood()).add(filter.predictedUpper(0));
        return values.build().toArray();
    }
}
