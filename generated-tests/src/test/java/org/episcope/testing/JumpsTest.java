package org.episcope.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.episcope.runtime.IntervalObserver;
import org.episcope.runtime.KalmanFilter;
import org.episcope.runtime.Simulation;
import org.episcope.runtime.internal.observer.Capabilities;
import org.episcope.runtime.internal.observer.Smoother;
import org.junit.jupiter.api.Test;

/** Jumps against values worked out by hand. */
class JumpsTest {
    private static final String STILL = "model M\nstate A = 100 sd 10 in [0, 1000]\nstate B = 20 sd 3 in [0, 1000]\n";

    @Test
    void aRowAtAJumpShowsTheMomentBeforeAndTheNextCountsIt() {
        Simulation simulation = Built.of(STILL + "jump j: A -> B by 30 at 0.3 every 0.1\noutput n = count(j)")
                .model()
                .simulate(0);
        List<Double> moved = new ArrayList<>();
        for (int k = 1; k <= 8; k++) {
            simulation.advance(k * 0.1);
            moved.add(simulation.output("n"));
        }
        assertThat(moved).containsExactly(0.0, 0.0, 0.0, 30.0, 30.0, 30.0, 10.0, 0.0);
        assertThat(simulation.state("B")).isEqualTo(120);
    }

    @Test
    void jumpsAtOneTimeUseTheStatesBeforeAndShareWhatThereIs() {
        Simulation simulation = Built.of(STILL + """
                        state by = 0
                        jump A -> by by 150 at 1
                        jump A -> by 50 at 1
                        jump B -> A by B at 1
                        jump -> B by A / 100 at 1
                        jump by -> B by -5 at 1
                        """).model().simulate(0);
        simulation.advance(2);
        assertThat(IntStream.range(0, 3).mapToDouble(simulation::state).toArray())
                .containsExactly(new double[] {20, 1, 75}, within(1e-12));
    }

    @Test
    void carriesACovarianceBoundsAndTheSmoother() {
        Built built = Built.of(STILL + """
                jump A -> B by 0.3 * A at 1.5
                output y = B ~ normal(2)
                observer F: ekf { environmental = 0 }
                observer I: interval { tolerance = 1 }
                """);
        KalmanFilter filter = built.filter();
        filter.start(0);
        filter.update(2, Map.of());
        assertThat(new double[] {
                    filter.estimate("B"), filter.covariance(0, 0), filter.covariance(0, 1), filter.covariance(1, 1)
                })
                .containsExactly(new double[] {50, 49, 21, 18}, within(1e-9));

        filter.start(0);
        Smoother smoother =
                Capabilities.of(filter, Smoother.Factory.class).orElseThrow().newSmoother();
        double[] before = new double[2];
        smoother.update(1, new double[] {Double.NaN}, new double[] {Double.NaN});
        smoother.mark(() -> {
            before[0] = filter.estimate("A");
            before[1] = filter.covariance(0, 0);
        });
        smoother.update(2, new double[] {61}, new double[] {61});
        smoother.finish();
        // The report has variance 18 + 4, and covariance 30 with the A before the jump.
        assertThat(before).containsExactly(new double[] {100 + 30 * 11 / 22.0, 100 - 900 / 22.0}, within(1e-8));

        IntervalObserver bounds = built.observer(1, IntervalObserver.class);
        bounds.setInitial("A", 90, 110);
        bounds.setInitial("B", 20, 20);
        bounds.start(0);
        bounds.update(2, Map.of());
        assertThat(new double[] {bounds.lower("A"), bounds.upper("A"), bounds.lower("B"), bounds.upper("B")})
                .containsExactly(new double[] {63, 77, 47, 53}, within(1e-4));
    }
}
