package org.episcope.runtime.internal.luenberger;

import java.util.Arrays;
import org.episcope.runtime.Observer;
import org.episcope.runtime.internal.observer.ObserverProbe;

/** Exposes a Luenberger observer's matrices, stored row by row, to tests. Production code never calls it. */
public final class LuenbergerProbe {
    private final AbstractLuenbergerObserver observer;
    private final PolePlacement placement;
    private final double[] states;

    /** Takes a generated Luenberger observer. Gains that depend on the states are taken at its present estimate. */
    public LuenbergerProbe(Observer observer) {
        this.observer = (AbstractLuenbergerObserver) observer;
        placement = this.observer.placement;
        states = new double[observer.description().states().size()];
        Arrays.setAll(states, observer::estimate);
    }

    /** Returns the layout of the observer's variables. */
    public LuenbergerLayout layout() {
        return observer.luenbergerLayout;
    }

    /** Returns the gain matrix K at the given values of the signals. */
    public double[] gains(double t, double... signals) {
        double[] gains = new double[placement.gains.length];
        observer.computeGains(t, signals, states, gains);
        return gains;
    }

    /** Returns the system matrix M at the given values of the signals. */
    public double[] matrix(double t, double... signals) {
        return linearized(t, signals).matrix.clone();
    }

    /** Returns the output matrix C at the given values of the signals. */
    public double[] outputMatrix(double t, double... signals) {
        return linearized(t, signals).outputMatrix.clone();
    }

    /** Returns the requested poles at some signals. */
    public double[] poles(double t, double... signals) {
        return linearized(t, signals).poles.clone();
    }

    private PolePlacement linearized(double t, double[] signals) {
        observer.computeSystem(t, signals, states, placement.matrix, placement.outputMatrix, placement.poles);
        return placement;
    }

    /** Returns the variables' rates with the gains on, while the signals have the given values. */
    public double[] dynamics(double t, double[] variables, double... signals) {
        double before = observer.gainsAreOn[0];
        observer.gainsAreOn[0] = 1;
        double[] rates = ObserverProbe.dynamics(observer, t, variables, signals);
        observer.gainsAreOn[0] = before;
        return rates;
    }
}
