package org.episcope.runtime.internal.kalman;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.episcope.runtime.Noise;
import org.junit.jupiter.api.Test;

class ImportationFloorTest {
    private final Town town = new Town();

    private Belief floored(Belief belief, double count) {
        ImportationFloor floor = new ImportationFloor(town.variables, town.outputs);
        town.outputs.evaluate(0, belief.moments);
        floor.beginRow();
        floor.note(Town.reading(Noise.POISSON, 0, count));
        floor.apply(belief);
        return belief;
    }

    @Test
    void aCompartmentThatHasDwindledCanStillBeSeenToRise() {
        Belief belief = floored(Town.belief(1e-30, 1e-31, 1e5, 1e3), 0);
        assertThat(belief.moments[1]).isBetween(1e-5, 1e-3);
        assertThat(belief.covariance.deviation(1)).isBetween(0.01, 0.1);
        assertThat(Town.total(belief)).isCloseTo(Town.N, within(1e-6));
        assertThat(Town.deviationOfTotal(belief)).isLessThan(1e-4);
    }

    @Test
    void oneThatTheDataCanShowIsLeftAlone() {
        assertThat(floored(Town.belief(1, 1e-3, 1e5, 1e3), 1).moments)
                .isEqualTo(Town.belief(1, 1e-3, 1e5, 1e3).moments);
    }

    @Test
    void oneThatIsKnownToBeEmptyStaysSo() {
        assertThat(floored(Town.belief(0, 0, 1e5, 1e3), 0).isEmpty(1)).isTrue();
    }
}
