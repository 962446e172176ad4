package org.episcope.runtime.internal;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.episcope.runtime.Configurable;
import org.episcope.runtime.Description;

/**
 * Parameters, starting values and inputs of a generated class.
 *
 * <p>Every generated method has the form {@code (t, x, out)} and may also read {@link #p} and {@link #u}.
 */
public abstract class Generated implements Configurable {
    /** Slots of {@link #u} for each signal: whether it is given, its value at time {@code u[0]}, and its slope. */
    static final int SIGNAL = 3;

    /** The parameters; then 1 for each that was set; then the terms that depend on parameters alone. */
    protected final double[] p;

    /** The time at which the present step began, then the inputs, an observer's measured signals, and its own. */
    protected final double[] u;

    /** Carries values from one part of a long method to the next. */
    protected final double[] w;

    final Blueprint blueprint;
    final int states;
    final int inputs;

    /** The states' ranges. */
    final double[] low;

    final double[] high;

    /** The starting values, and those of them that the caller chose (NaN elsewhere). */
    final double[] first;

    final double[] chosen;

    /** The inputs' values at the present time and at the next; NaN where none is given. */
    final double[] inputNow;

    final double[] inputNext;

    private final int parameters;
    private final double[] ranges;

    Generated(Blueprint blueprint) {
        this.blueprint = blueprint;
        states = blueprint.states().size();
        parameters = blueprint.parameters().size();
        inputs = blueprint.inputs().size();
        p = new double[2 * parameters + blueprint.integer("constants")];
        u = new double[1 + SIGNAL * (inputs + blueprint.outputs().size()) + blueprint.integer("extraSignals")];
        w = new double[blueprint.integer("workspace")];
        low = new double[states];
        high = new double[states];
        first = new double[states];
        chosen = missing(states);
        inputNow = missing(inputs);
        inputNext = missing(inputs);
        ranges = new double[2 * (parameters + states)];
    }

    static double[] missing(int size) {
        double[] values = new double[size];
        Arrays.fill(values, Double.NaN);
        return values;
    }

    /** Computes each parameter's declared value from the others. */
    protected abstract void computeDefaults(double t, double[] x, double[] out);

    /** Computes the terms that depend on parameters alone, into {@link #p}. */
    protected abstract void computeConstants(double t, double[] x, double[] out);

    /** Computes the ends of the parameters' ranges and then the states', where they are not 0 and infinity. */
    protected abstract void computeRanges(double t, double[] x, double[] out);

    /** Computes each state's declared starting value from the others. */
    protected abstract void computeStart(double t, double[] x, double[] out);

    /** Computes a value for each of the blueprint's requirements; it is met unless the value is negative or NaN. */
    protected abstract void computeRequirements(double t, double[] x, double[] out);

    /** Computes the derived values. */
    protected abstract void computeDerived(double t, double[] x, double[] out);

    /** Finishes construction; the generated constructor calls it last. */
    protected final void initialize() {
        resolve();
        reconfigured();
    }

    /** Called after the parameters or starting values have changed. */
    void reconfigured() {}

    /** Recomputes all that follows from the parameters. Definitions have no cycles, so repeating them settles. */
    final void resolve() {
        double[] declared = new double[Math.max(parameters, states)];
        for (boolean changed = true; changed; ) {
            changed = false;
            computeDefaults(0, first, declared);
            for (int i = 0; i < parameters; i++) {
                if (p[parameters + i] == 0) changed |= replace(p, i, declared[i]);
            }
        }
        computeConstants(0, first, p);
        for (int i = 0; i < ranges.length; i++) ranges[i] = i % 2 == 0 ? 0 : Double.POSITIVE_INFINITY;
        computeRanges(0, first, ranges);
        for (int i = 0; i < states; i++) {
            low[i] = ranges[2 * (parameters + i)];
            high[i] = ranges[2 * (parameters + i) + 1];
        }
        for (boolean changed = true; changed; ) {
            changed = false;
            computeStart(0, first, declared);
            for (int i = 0; i < states; i++) {
                changed |= replace(first, i, Double.isNaN(chosen[i]) ? declared[i] : chosen[i]);
            }
        }
    }

    private static boolean replace(double[] values, int index, double value) {
        boolean differs = Double.compare(values[index], value) != 0;
        values[index] = value;
        return differs;
    }

    @Override
    public final Description description() {
        return blueprint;
    }

    @Override
    public final double get(String parameter) {
        return p[Blueprint.find("parameter", blueprint.parameters(), parameter)];
    }

    @Override
    public final void set(Map<String, Double> values) {
        double[] before = p.clone();
        try {
            values.forEach((name, value) -> {
                int index = Blueprint.find("parameter", blueprint.parameters(), name);
                p[index] = value;
                p[parameters + index] = 1;
            });
            resolve();
            checkParameters();
        } catch (IllegalArgumentException refused) {
            System.arraycopy(before, 0, p, 0, p.length);
            resolve();
            throw refused;
        }
        reconfigured();
    }

    private void checkParameters() {
        for (int i = 0; i < parameters; i++) {
            checkRange("parameter", blueprint.parameters().get(i), p[i], ranges[2 * i], ranges[2 * i + 1]);
        }
        List<String> requirements = blueprint.list("requirements");
        double[] margins = new double[requirements.size()];
        computeRequirements(0, first, margins);
        for (int i = 0; i < margins.length; i++) {
            if (!(margins[i] >= 0)) throw new IllegalArgumentException(requirements.get(i));
        }
    }

    static void checkRange(String what, String name, double value, double from, double to) {
        if (!(value >= from && value <= to && Double.isFinite(value))) {
            throw new IllegalArgumentException(what + " `" + name + "` is " + Maths.show(value)
                    + ", outside its range [" + Maths.show(from) + ", " + Maths.show(to) + "]");
        }
    }

    /** Refuses starting values that the parameters have pushed out of their ranges. */
    void checkStart() {
        for (int i = 0; i < states; i++) {
            checkRange("the starting value of", blueprint.states().get(i), first[i], low[i], high[i]);
        }
    }

    @Override
    public final double initial(String state) {
        return first[Blueprint.find("state", blueprint.states(), state)];
    }

    @Override
    public final void setInitial(String state, double value) {
        int index = Blueprint.find("state", blueprint.states(), state);
        checkRange("the starting value of", state, value, low[index], high[index]);
        chosen[index] = value;
        resolve();
        reconfigured();
    }

    @Override
    public final double minimum(String name) {
        return ranges[rangeOf(name)];
    }

    @Override
    public final double maximum(String name) {
        return ranges[rangeOf(name) + 1];
    }

    private int rangeOf(String name) {
        int state = blueprint.states().indexOf(name);
        return 2
                * (state >= 0
                        ? parameters + state
                        : Blueprint.find("state or parameter", blueprint.parameters(), name));
    }

    @Override
    public final void setInput(int input, double value) {
        if (!Double.isFinite(value)) {
            throw new IllegalArgumentException("input `" + blueprint.inputs().get(input) + "` must be a finite number");
        }
        inputNext[input] = value;
        if (Double.isNaN(inputNow[input])) drawLine(input, value, value, 0);
    }

    /** Lays the inputs' lines over a step in time. */
    final void drawInputs(double from, double to) {
        u[0] = from;
        for (int i = 0; i < inputs; i++) {
            drawLine(i, Double.isNaN(inputNow[i]) ? inputNext[i] : inputNow[i], inputNext[i], to - from);
            inputNow[i] = inputNext[i];
        }
    }

    /** Sets a signal to the line between two values, or marks it as not given if either is NaN. */
    final void drawLine(int signal, double from, double to, double duration) {
        boolean given = !Double.isNaN(from + to);
        int at = 1 + SIGNAL * signal;
        u[at] = given ? 1 : 0;
        u[at + 1] = !given ? 0 : duration > 0 ? from : to;
        u[at + 2] = given && duration > 0 ? (to - from) / duration : 0;
    }

    /** Moves the states into their ranges, and returns whether any had left. */
    final boolean clampStates(double[] x) {
        boolean moved = false;
        for (int i = 0; i < states; i++) {
            if (x[i] < low[i] || x[i] > high[i]) {
                x[i] = Maths.clamp(x[i], low[i], high[i]);
                moved = true;
            }
        }
        return moved;
    }

    /**
     * Fills in the error allowed to the first values of a step: relative, since an epidemic's trough of 1e-10 decides
     * when the next wave comes, with a floor near the rounding error of the largest state. A signed state passes
     * through 0, so its floor is higher.
     */
    final void allowRelativeError(double accuracy, int count, double[] before, double[] after, double[] out) {
        double size = Math.max(Maths.largest(before, states), Maths.largest(after, states)) + 1e-280;
        for (int i = 0; i < count; i++) {
            double floor = i < states && low[i] < 0 ? 1e-13 : 1e-18;
            out[i] = accuracy * Maths.max(Math.abs(before[i]), Math.abs(after[i])) + floor * size;
        }
    }
}
