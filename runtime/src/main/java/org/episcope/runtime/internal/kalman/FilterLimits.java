package org.episcope.runtime.internal.kalman;

import org.episcope.runtime.internal.model.ClassLayout;
import org.episcope.runtime.internal.observer.Clock;
import org.episcope.runtime.internal.observer.PopulationLimits;

/** Exposes a Kalman filter's population limits and reporting noise to the diagnostics of a run. */
record FilterLimits(ClassLayout names, PopulationCaps caps, OutputPredictions predictions, Mixture mixture, Clock clock)
        implements PopulationLimits {
    @Override
    public double mostCounted(int output) {
        return caps.mostCounted(output) * predictions.unit(output);
    }

    @Override
    public double renewalRate(int output) {
        double rate = 0;
        for (Component component : mixture.components) {
            if (component.isAlive())
                rate += component.weight() * caps.renewalRate(component.belief, output, clock.time());
        }
        return rate * predictions.unit(output);
    }

    @Override
    public double background(int output) {
        return caps.background(output) * predictions.unit(output);
    }

    @Override
    public double noiseVariance(int output, double value) {
        return predictions.noiseVariance(output, value);
    }

    @Override
    public boolean countsPeople(int output) {
        return Reading.isDiscrete(names.model.noises().get(output)) && predictions.unit(output) == 1;
    }

    @Override
    public boolean hasDefaultDeviation(int compartment) {
        return caps.hasDefaultDeviation(names.view.stages(compartment)[0]);
    }
}
