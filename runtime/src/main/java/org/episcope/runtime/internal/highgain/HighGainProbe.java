package org.episcope.runtime.internal.highgain;

import org.episcope.runtime.Observer;

/** Shows tests what a high-gain observer has derived. The product never calls it. */
public final class HighGainProbe {
    private final AbstractHighGainObserver observer;

    /** Takes a generated high-gain observer. */
    public HighGainProbe(Observer observer) {
        this.observer = (AbstractHighGainObserver) observer;
    }

    /** Returns what its variables are. */
    public HighGainLayout layout() {
        return observer.highGainLayout;
    }

    /** Returns its map at some states. */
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
