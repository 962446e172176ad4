package org.episcope.runtime.internal.simulation;

import java.util.Arrays;
import org.episcope.runtime.Model;
import org.episcope.runtime.Simulation;
import org.episcope.runtime.internal.model.ClassLayout;
import org.episcope.runtime.internal.model.Lines;
import org.episcope.runtime.internal.model.Parameters;

/** The base of a generated model class. */
public abstract class AbstractModel extends Parameters implements Model {
    /** An array of zeros: the flows' totals over a period of length 0. */
    private final double[] noPeriod;

    /** Creates a model with the given layout. */
    protected AbstractModel(ClassLayout layout) {
        super(layout, layout.model.uncertain().size());
        noPeriod = new double[layout.flows().size()];
    }

    /** Computes the states' rates of change. */
    protected abstract void computeDynamics(double t, double[] states, double[] rates);

    /** Computes the entries of the Jacobian that are not always 0, row by row. */
    protected void computeJacobian(double t, double[] states, double[] jacobian) {}

    /** Computes the flows' rates. */
    protected void computeFlows(double t, double[] states, double[] rates) {}

    /** Computes the outputs, given what each flow has moved over the period. */
    protected void computeOutputs(double t, double[] states, double[] moved, double[] outputs) {}

    /** Computes the entries of the outputs' Jacobian that are not always 0, row by row. */
    protected void computeOutputJacobian(double t, double[] states, double[] moved, double[] jacobian) {}

    /** Computes the argument of each output's noise. */
    protected void computeNoise(double t, double[] states, double[] moved, double[] noiseArguments) {}

    /** Takes the states and then what each flow has moved, and computes those of them that the due jumps change. */
    protected void computeJumps(double t, double[] variables, double[] after) {}

    /** Computes the derived values, given what each flow has moved over the period. */
    protected void computeDerived(double t, double[] states, double[] moved, double[] derived) {}

    @Override
    public final void dynamics(double time, double[] state, double[] out) {
        computeDynamics(time, state, out);
    }

    @Override
    public final void jacobian(double time, double[] state, double[] out) {
        Arrays.fill(out, 0, stateCount * stateCount, 0);
        computeJacobian(time, state, out);
    }

    @Override
    public final void flows(double time, double[] state, double[] out) {
        computeFlows(time, state, out);
    }

    @Override
    public final void outputs(double time, double[] state, double[] moved, double[] out) {
        computeOutputs(time, state, moved, out);
    }

    @Override
    public final void outputJacobian(double time, double[] state, double[] moved, double[] out) {
        Arrays.fill(out, 0, layout.outputs().size() * stateCount, 0);
        computeOutputJacobian(time, state, moved, out);
    }

    @Override
    public final void derived(double time, double[] state, double[] out) {
        computeDerived(time, state, noPeriod, out);
    }

    @Override
    public final Simulation simulate(double start) {
        checkStart(startingValues);
        Arrays.fill(inputs.now, Double.NaN);
        inputs.draw(start, start);
        double[] first = new double[stateCount];
        startAt(start, first);
        return new Trajectory(
                this, new Trajectory.Parts(layout, view, stateRanges, inputs, calendar, discontinuities), start, first);
    }

    double precision(int output) {
        return precisions[output];
    }

    Lines lines() {
        return lines;
    }
}
