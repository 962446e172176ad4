package org.episcope.runtime.internal.kalman;

import java.util.Arrays;
import org.episcope.runtime.internal.observer.TrackedValues;

/** Changes a tracked parameter in every component of a mixture, as a scenario asks. */
record TrackedParameters(Variables variables, Mixture mixture) implements TrackedValues {
    @Override
    public void scale(int tracked, double factor) {
        int variable = variables.states + tracked;
        double[] factors = new double[variables.size];
        Arrays.fill(factors, 1);
        // For a parameter on the log or logit scale, the variance on that scale is left unchanged.
        if (!variables.isTransformed(variable)) factors[variable] = factor;
        for (Component component : mixture.components) {
            if (!component.isAlive()) continue;
            double[] mean = component.belief.moments;
            mean[variable] = variables.heldInRange(variable, factor * variables.natural(variable, mean[variable]));
            component.belief.rescale(factors);
        }
    }

    @Override
    public void fix(int tracked, double value) {
        int variable = variables.states + tracked;
        for (Component component : mixture.components) {
            if (component.isAlive()) component.belief.fix(variable, variables.heldInRange(variable, value));
        }
    }
}
