package org.episcope.runtime.internal.highgain;

import org.episcope.runtime.Observer;

/** Exposes a high-gain observer's observability map to tests. Production code never calls it. */
public final class HighGainProbe {
    private final AbstractHighGainObserver observer;

    /** Takes a generated high-gain observer. */
    public HighGainProbe(Observer observer) {
        this.observer = (AbstractHighGainObserver) observer;
    }

    /** Returns the layout of the observer's variables. */
    public HighGainLayout layout() {
        return observer.highGainLayout;
    }

    /** Returns the observability map at the given states. */
    public double[] map(double t, double[] states) {
        double[] z = new double[layout().point().corrected().size()];
        observer.computeMap(t, states, z);
        return z;
    }

    /** Returns the Jacobian of its map, row by row. */
    public double[] mapJacobian(double t, double[] states) {
        return observer.mapJacobian(t, states).clone();
    }

    /** Returns the clamped inverse of its map. */
    public double[] inverse(double t, double[] z) {
        double[] states = new double[observer.description().expanded().states().size()];
        observer.computeInverse(t, z, states);
        return states;
    }
}
