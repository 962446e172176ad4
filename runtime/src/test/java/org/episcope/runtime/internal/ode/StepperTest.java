package org.episcope.runtime.internal.ode;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;

/** The steppers against closed forms. */
class StepperTest {
    /** y' = −rate·(y − cos t) − sin t, whose solution from 1 is cos t however stiff it is. */
    private static final class Relaxing implements Ode {
        final double rate;
        int evaluations;

        Relaxing(double rate) {
            this.rate = rate;
        }

        @Override
        public void derivatives(double t, double[] y, double[] rates) {
            evaluations++;
            rates[0] = -rate * (y[0] - Math.cos(t)) - Math.sin(t);
        }

        @Override
        public void allowedError(double[] before, double[] after, double[] allowed) {
            allowed[0] = 1e-9;
        }

        @Override
        public boolean settle(double t, double[] y) {
            return false;
        }
    }

    private static double error(Relaxing equation, int mostImplicit, double fixedStep) {
        double[] y = {1};
        assertThat(new Stepper(equation, 1, mostImplicit).advance(0, 10, y, fixedStep))
                .isEqualTo(10);
        return Math.abs(y[0] - Math.cos(10));
    }

    @Test
    void fixedStepsAreOfFourthOrder() {
        assertThat(error(new Relaxing(1), 0, 0.1) / error(new Relaxing(1), 0, 0.05))
                .isCloseTo(16, within(1.5));
    }

    @Test
    void controlledStepsKeepTheirTolerance() {
        assertThat(error(new Relaxing(1), 0, 0)).isLessThan(1e-8);
    }

    @Test
    void aStiffEquationIsHandedToImplicitSteps() {
        Relaxing explicit = new Relaxing(1e4);
        Relaxing implicit = new Relaxing(1e4);
        assertThat(error(explicit, 0, 0)).isLessThan(1e-8);
        assertThat(error(implicit, 1, 0)).isLessThan(1e-8);
        assertThat(implicit.evaluations).isLessThan(explicit.evaluations / 10);
    }

    @Test
    void stopsWhereTheEquationIsUndefined() {
        assertThat(new Stepper(new Relaxing(Double.NaN), 1, 1).advance(3, 10, new double[] {1}, 0))
                .isEqualTo(3);
    }
}
