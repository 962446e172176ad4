package org.episcope.runtime.internal.model;

import java.util.Arrays;
import org.episcope.runtime.Configurable;
import org.episcope.runtime.internal.numerics.Discontinuities;

/** Exposes a generated class's internal states and discontinuities to tests. Production code never calls it. */
public final class EquationsProbe {
    private final Discontinuities switches;

    /** Takes a generated model or observer. */
    public EquationsProbe(Configurable generated) {
        switches = ((Parameters) generated).discontinuities;
    }

    /** Makes a generated object expose its stages and delays as ordinary states from now on, and returns the object. */
    public static <T extends Configurable> T expanded(T generated) {
        Parameters parameters = (Parameters) generated;
        parameters.view = new View(parameters.layout, Expansion.NONE);
        return generated;
    }

    /** Returns whether no switch in time and no jump can fall between two times. */
    public boolean isSmoothBetween(double from, double to) {
        double[] lowest = new double[switches.timeSwitches()];
        double[] highest = new double[lowest.length];
        double margin = 2 * TimeLayout.MOMENT;
        switches.timeModes(from - margin, to + margin, lowest, highest);
        return Arrays.equals(lowest, highest) && switches.nextJump(from - margin) > to;
    }

    /** Returns the modes of the switches on the states at some variables. */
    public double[] stateModes(double t, double[] variables) {
        double[] values = new double[switches.modes().length - switches.timeSwitches()];
        switches.switchValues(t, variables, values);
        Arrays.setAll(values, k -> switches.modeAt(k, values[k]));
        return values;
    }
}
