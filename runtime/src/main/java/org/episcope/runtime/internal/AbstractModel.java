package org.episcope.runtime.internal;

import java.util.Arrays;
import org.episcope.runtime.Model;
import org.episcope.runtime.Simulation;

/** The base of a generated model class. */
public abstract class AbstractModel extends Generated implements Model {
    /** The states, then what each flow has moved. */
    private final double[] extended;

    /** Creates a model with the given tables. */
    protected AbstractModel(Blueprint blueprint) {
        super(blueprint);
        extended = new double[states + blueprint.list("flows").size()];
    }

    /** Computes the states' rates of change. */
    protected abstract void computeDynamics(double t, double[] x, double[] out);

    /** Computes the entries of the Jacobian that are not always 0. */
    protected abstract void computeJacobian(double t, double[] x, double[] out);

    /** Computes the flows' rates. */
    protected abstract void computeFlows(double t, double[] x, double[] out);

    /** Computes the outputs; {@code x} holds the states and then what each flow has moved. */
    protected abstract void computeOutputs(double t, double[] x, double[] out);

    /** Computes the entries of the outputs' Jacobian that are not always 0. */
    protected abstract void computeOutputJacobian(double t, double[] x, double[] out);

    /** Computes the argument of each output's noise. */
    protected abstract void computeNoise(double t, double[] x, double[] out);

    @Override
    public final void dynamics(double time, double[] state, double[] out) {
        computeDynamics(time, state, out);
    }

    @Override
    public final void jacobian(double time, double[] state, double[] out) {
        Arrays.fill(out, 0, states * states, 0);
        computeJacobian(time, state, out);
    }

    @Override
    public final void flows(double time, double[] state, double[] out) {
        computeFlows(time, state, out);
    }

    @Override
    public final void outputs(double time, double[] state, double[] moved, double[] out) {
        computeOutputs(time, extend(state, moved), out);
    }

    @Override
    public final void outputJacobian(double time, double[] state, double[] moved, double[] out) {
        Arrays.fill(out, 0, blueprint.outputs().size() * states, 0);
        computeOutputJacobian(time, extend(state, moved), out);
    }

    @Override
    public final void derived(double time, double[] state, double[] out) {
        computeDerived(time, state, out);
    }

    @Override
    public final Simulation simulate(double start) {
        checkStart();
        return new Trajectory(this, start);
    }

    private double[] extend(double[] state, double[] moved) {
        System.arraycopy(state, 0, extended, 0, states);
        System.arraycopy(moved, 0, extended, states, extended.length - states);
        return extended;
    }
}
