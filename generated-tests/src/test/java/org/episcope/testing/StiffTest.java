package org.episcope.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import org.episcope.runtime.KalmanFilter;
import org.episcope.runtime.Simulation;
import org.junit.jupiter.api.Test;

/** A chain whose two rates are a million apart. Over these times explicit steps would pass the stepper's limit. */
class StiffTest {
    private static final double FAST = 1e4;
    private static final double SLOW = 1e-2;

    private final Built built = Built.of("""
        model Chain
        state A = 100 sd 10
        state B = 0 sd 0
        flow A -> B at 1e-2 * A
        flow B -> at 1e4 * B
        output y = 1e6 * B ~ normal(1)
        observer Filter: ekf { environmental = 0 }
        """);

    /** Bateman's solution. */
    private static double second(double time) {
        return 100 * SLOW / (FAST - SLOW) * (Math.exp(-SLOW * time) - Math.exp(-FAST * time));
    }

    @Test
    void aSimulationMatchesTheClosedForm() {
        Simulation simulation = built.model().simulate(0);
        simulation.advance(1000);
        assertThat(simulation.state(1)).isCloseTo(second(1000), withinPercentage(1e-6));
    }

    @Test
    void aFiltersMeanAndVarianceMatchItWithoutAllocating() {
        KalmanFilter filter = built.filter();
        double[] missing = {Double.NaN};
        assertThat(Allocation.bytes(() -> {
                    filter.start(0);
                    filter.update(1000, missing);
                }))
                .isZero();
        assertThat(filter.estimate(1)).isCloseTo(second(1000), withinPercentage(1e-4));
        assertThat(Math.sqrt(filter.covariance(1, 1))).isCloseTo(second(1000) / 10, withinPercentage(1e-3));
    }
}
