package org.episcope.runtime.internal.observer;

import org.episcope.runtime.Observer;

/** Exposes the internals that all observers share to tests. Production code never calls it. */
public final class ObserverProbe {
    private ObserverProbe() {}

    /** Returns a setting, by its offset in the kind's layout. */
    public static double setting(Observer observer, int offset) {
        return ((AbstractObserver) observer).settings[offset];
    }

    /** Returns the second argument of an output's noise: a beta-binomial's precision or a negative binomial's unit. */
    public static double noisePrecision(Observer observer, int output) {
        return ((AbstractObserver) observer).precisionOf(output);
    }

    /** Returns the rates of the variables of an observer that follows signals, while those have the given values. */
    public static double[] dynamics(Observer observer, double t, double[] variables, double... signals) {
        SignalObserver base = (SignalObserver) observer;
        base.store.mark();
        base.measured.hold(signals);
        double[] rates = new double[variables.length];
        base.computeDynamics(t, variables, rates);
        base.store.rollBack();
        return rates;
    }
}
