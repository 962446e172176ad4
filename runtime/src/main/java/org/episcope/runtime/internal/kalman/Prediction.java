package org.episcope.runtime.internal.kalman;

import org.episcope.runtime.internal.numerics.Discontinuities;
import org.episcope.runtime.internal.numerics.Maths;
import org.episcope.runtime.internal.ode.PiecewiseStepper;

/** The prediction step of the filter, which integrates the {@link MomentEquations} from one row to the next. */
final class Prediction {
    final PiecewiseStepper stepper;

    /** The sizes of the steps that the row began with, which each component tries first. */
    private final double[] firstSteps;

    Prediction(MomentEquations equations, Discontinuities switches, int length, int mostImplicit) {
        stepper = new PiecewiseStepper(equations, switches, length, mostImplicit);
        stepper.smooth.planEvenly();
        firstSteps = new double[stepper.smooth.nextStep.length];
    }

    /**
     * Propagates each component of a mixture, and drops any whose integration fails.
     *
     * @param fixedStep the longest fixed step, or 0 for error control
     * @return the latest time that any component reached
     */
    double advance(Mixture mixture, double from, double to, double fixedStep) {
        if (mixture.isSingle()) return advance(mixture.ordinary().belief, from, to, fixedStep);
        double[] nextSteps = stepper.smooth.nextStep;
        System.arraycopy(nextSteps, 0, firstSteps, 0, firstSteps.length);
        double furthest = from;
        // The ordinary component goes last, so that the next row begins with its steps.
        for (int slot = mixture.components.length - 1; slot >= 0; slot--) {
            Component component = mixture.components[slot];
            if (!component.isAlive()) continue;
            System.arraycopy(firstSteps, 0, nextSteps, 0, firstSteps.length);
            double reached = advance(component.belief, from, to, fixedStep);
            if (reached != to) component.drop();
            furthest = Maths.max(furthest, reached);
        }
        if (furthest == to) mixture.normalize();
        return furthest;
    }

    private double advance(Belief belief, double from, double to, double fixedStep) {
        Belief.Trace trace = belief.trace;
        if (trace == null) return stepper.advance(from, to, belief.moments, fixedStep);
        double[] start = belief.moments.clone();
        double reached = stepper.advance(from, to, belief.moments, fixedStep);
        if (reached == to) trace.advanced(start, from, to);
        return reached;
    }
}
