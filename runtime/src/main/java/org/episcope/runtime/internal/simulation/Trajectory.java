package org.episcope.runtime.internal.simulation;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.episcope.runtime.Description;
import org.episcope.runtime.EstimationException;
import org.episcope.runtime.Noise;
import org.episcope.runtime.Simulation;
import org.episcope.runtime.internal.model.Calendar;
import org.episcope.runtime.internal.model.ClassLayout;
import org.episcope.runtime.internal.model.Inputs;
import org.episcope.runtime.internal.model.Ranges;
import org.episcope.runtime.internal.model.View;
import org.episcope.runtime.internal.numerics.Discontinuities;
import org.episcope.runtime.internal.numerics.Maths;
import org.episcope.runtime.internal.numerics.Reports;
import org.episcope.runtime.internal.ode.PiecewiseStepper;
import org.episcope.runtime.internal.ode.SwitchedOde;

/** A deterministic simulation, which integrates a model's states together with the cumulative amount of each flow. */
final class Trajectory implements Simulation, SwitchedOde {
    private static final double ACCURACY = 1e-11;

    private final AbstractModel model;
    private final View view;
    private final Calendar calendar;
    private final Ranges ranges;
    private final Inputs inputs;
    private final int states;
    private final PiecewiseStepper stepper;
    private final List<Noise> noises;
    private final List<Description.Flow> flows;
    private final double[] values;
    private final double[] trial;
    private final double[] rates;
    private final double[] jumped;
    private final double[] moved;
    private final double[] derived;
    private final double[] outputs;
    private final double[] noiseArguments;
    private double time;

    /** What a trajectory shares with its model. */
    record Parts(
            ClassLayout layout, View view, Ranges ranges, Inputs inputs, Calendar calendar, Discontinuities switches) {}

    Trajectory(AbstractModel model, Parts parts, double start, double[] first) {
        ClassLayout layout = parts.layout();
        view = parts.view();
        ranges = parts.ranges();
        inputs = parts.inputs();
        calendar = parts.calendar();
        states = first.length;
        this.model = model;
        time = start;
        noises = layout.model.noises();
        flows = layout.flows();
        rates = new double[layout.flows().size()];
        values = Arrays.copyOf(first, states + rates.length);
        moved = new double[rates.length];
        jumped = new double[values.length];
        trial = new double[values.length];
        derived = new double[layout.derived().size()];
        outputs = new double[noises.size()];
        noiseArguments = new double[noises.size()];
        stepper = new PiecewiseStepper(this, parts.switches(), values.length, 1_000);
        report();
    }

    @Override
    public void advance(double to) {
        if (!(to >= time && Double.isFinite(to))) {
            throw new IllegalArgumentException("cannot go from time " + Maths.show(time) + " to " + Maths.show(to));
        }
        System.arraycopy(values, 0, trial, 0, states);
        Arrays.fill(trial, states, trial.length, 0);
        inputs.draw(time, to);
        double reached = stepper.advance(time, to, trial, 0);
        if (reached != to) {
            throw new EstimationException(
                    reached,
                    "the simulation cannot pass t = " + Maths.show(reached)
                            + ": a rate is undefined, grows without limit or is far faster than the rest."
                            + " Check the parameters, and any division by a state that can be 0");
        }
        // When prevalence is very low, a flow's total is below the absolute error tolerance and may come out slightly
        // negative.
        double rounding = 1e-15 * Maths.largest(trial, states);
        for (int i = states; i < trial.length; i++) {
            if (trial[i] < 0 && trial[i] > -rounding) trial[i] = 0;
        }
        System.arraycopy(trial, 0, values, 0, values.length);
        inputs.finishStep(time, to);
        inputs.arriveAt(to, calendar);
        time = to;
        report();
    }

    private void report() {
        System.arraycopy(values, states, moved, 0, moved.length);
        model.computeDerived(time, values, moved, derived);
        model.computeOutputs(time, values, moved, outputs);
        model.computeNoise(time, values, moved, noiseArguments);
    }

    @Override
    public void derivatives(double t, double[] y, double[] out) {
        model.computeDynamics(t, y, out);
        model.computeFlows(t, y, rates);
        System.arraycopy(rates, 0, out, states, rates.length);
    }

    @Override
    public void allowedError(double[] before, double[] after, double[] out) {
        ranges.allowRelativeError(ACCURACY, out.length, before, after, out);
        // A net flow is a difference of large terms, so its tolerance is no tighter than those of the compartments it
        // joins.
        for (int f = 0; f < flows.size(); f++) {
            Description.Flow flow = flows.get(f);
            if (flow.source() >= 0 && flow.target() >= 0)
                out[states + f] = Math.max(out[states + f], Math.min(out[flow.source()], out[flow.target()]));
        }
    }

    /**
     * Clamps a state that has left its range by no more than the solver's error. A larger excursion is kept, so that a
     * faulty model is noticed.
     */
    @Override
    public boolean settle(double t, double[] y) {
        double slack = 1e-16 * Maths.largest(y, states);
        boolean moved = false;
        for (int i = 0; i < states; i++) {
            double inside = ranges.clamp(i, y[i]);
            if (inside != y[i] && Math.abs(inside - y[i]) <= slack + 10 * ACCURACY * Math.abs(inside)) {
                y[i] = inside;
                moved = true;
            }
        }
        return moved;
    }

    @Override
    public void jump(double t, double[] y) {
        System.arraycopy(y, 0, jumped, 0, y.length);
        model.computeJumps(t, y, jumped);
        System.arraycopy(jumped, 0, y, 0, y.length);
    }

    @Override
    public Description description() {
        return model.description();
    }

    @Override
    public int columnsToDifference() {
        return rates.length == 0 ? 0 : states;
    }

    @Override
    public void writeJacobian(double t, double[] y, double[] out) {
        int size = states;
        double[] jacobian = new double[size * size];
        model.jacobian(t, y, jacobian);
        for (int i = 0; i < size; i++) System.arraycopy(jacobian, i * size, out, i * y.length, size);
    }

    @Override
    public double time() {
        return time;
    }

    @Override
    public double state(int state) {
        return view.sum(state, values);
    }

    @Override
    public double derived(int index) {
        return derived[Objects.checkIndex(index, view.names.derived().size())];
    }

    @Override
    public double output(int output) {
        return outputs[output];
    }

    @Override
    public Noise noise(int output) {
        return noises.get(output);
    }

    @Override
    public double noiseArgument(int output) {
        return Reports.argument(noise(output), noiseArguments[output]);
    }

    @Override
    public double noisePrecision(int output) {
        return model.precision(output);
    }
}
