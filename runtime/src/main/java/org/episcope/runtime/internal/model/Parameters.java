package org.episcope.runtime.internal.model;

import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.episcope.runtime.Configurable;
import org.episcope.runtime.Description;
import org.episcope.runtime.internal.numerics.Discontinuities;
import org.episcope.runtime.internal.numerics.Maths;

/**
 * The parameters, starting values and inputs of a generated class.
 *
 * <p>A method named {@code compute...} is a kernel, which the generator writes. It reads its arguments and the
 * protected fields, fills the arrays that it is given, and keeps nothing from one call to the next. The generator takes
 * each kernel's signature from its declaration, and refers to arguments and fields by these names.
 *
 * <p>A model's accessors take no argument or one {@code double}, and may have any name. So no public or protected
 * method may be added to this class, or to one that extends it, with such a signature.
 */
public abstract class Parameters implements Configurable {
    /** The parameters' values. */
    protected final double[] parameters;

    /** Holds 1 for each parameter that the caller has set, and 0 for one that is computed from its declaration. */
    protected final double[] isSet;

    /** The terms that depend on parameters alone. */
    protected final double[] constants;

    /** The values of {@link #lines}. */
    protected final double[] signals;

    /** Carries values from one part of a long kernel to the next. */
    protected final double[] workspace;

    /** The mode of each switch, and a flag that is 1 while a stepper has them locked. See {@link SwitchLayout}. */
    protected final double[] modes;

    protected final double[] modesAreLocked = new double[1];

    /** Holds 1 for each jump that is being made. */
    protected final double[] jumpIsDue;

    protected final Discontinuities discontinuities;
    protected final Totals totals;
    protected final Calendar calendar;
    protected final ClassLayout layout;

    /** The names that callers use. */
    protected View view;

    protected final int stateCount;
    protected final Ranges stateRanges;
    protected final Lines lines;
    protected final Inputs inputs;

    /** The second argument of each output's noise: a beta-binomial's precision or a negative binomial's unit. */
    protected final double[] precisions;

    /** The starting values. */
    protected final double[] startingValues;

    /** The starting values that the caller set, and NaN for the other states. */
    protected final double[] chosenStart;

    private final Ranges parameterRanges;
    private final ModelSwitches switches;
    private final double[] balanced;
    private final List<Runnable> listeners = new ArrayList<>();

    /** Takes the layout, and how many lines there are beyond those of the inputs and outputs. */
    @SuppressWarnings("this-escape") // The switches keep the reference, and call nothing yet.
    protected Parameters(ClassLayout layout, int moreLines) {
        this.layout = layout;
        view = layout.view;
        totals = new Totals(layout.model.totals(), layout.model.remainders());
        stateCount = layout.states().size();
        parameters = new double[layout.parameters().size()];
        isSet = new double[parameters.length];
        constants = new double[layout.sizes.constants()];
        workspace = new double[layout.sizes.workspace()];
        lines = new Lines(layout.inputs().size() + layout.outputs().size() + moreLines);
        signals = lines.values;
        inputs = new Inputs(layout, lines);
        calendar = new Calendar(layout);
        modes = new double[layout.switches.inTime() + layout.switches.onStates()];
        jumpIsDue = new double[layout.switches.jumps()];
        switches = new ModelSwitches(this, layout.switches);
        discontinuities = switches;
        stateRanges = new Ranges(layout.states(), layout.model.infectedGroups());
        parameterRanges = new Ranges(layout.parameters(), List.of());
        precisions = new double[layout.outputs().size()];
        startingValues = new double[stateCount];
        balanced = new double[stateCount];
        chosenStart = Maths.missing(stateCount);
    }

    /** Computes each parameter's declared value from the others. */
    protected void computeDefaults(double[] declared) {}

    /** Computes the terms that depend on parameters alone. */
    protected void computeConstants(double[] constants) {}

    /** Computes the ends of the parameters' ranges, where they are not 0 and infinity. */
    protected void computeParameterRanges(double[] minimum, double[] maximum) {}

    /** Computes the ends of the states' ranges, where they are not 0 and infinity. */
    protected void computeStateRanges(double[] minimum, double[] maximum) {}

    /** Computes each state's declared starting value from those of the others. */
    protected abstract void computeStart(double[] states, double[] declared);

    /** Computes the {@code sd} of each starting value. Only a model class has this. */
    protected void computeStartDeviations(double[] states, double[] deviations) {}

    /** Computes the argument of each parameter's prior, such as its standard deviation. */
    protected void computePriorScales(double[] scales) {}

    /** Computes the second argument of each output's noise, for the distributions that have one. */
    protected void computePrecisions(double[] precisions) {}

    /** Computes each factor on a count that changes with time. */
    protected void computeCountFactors(double t, double[] factors) {}

    /** Computes the declared totals. */
    protected void computeTotals(double[] values) {}

    /** Computes the states of each delay, in equilibrium with its flow at the start. */
    protected void computeDelayStart(double t, double[] variables, double[] after) {}

    /** Computes a margin for each of the layout's requirements, which is met unless the margin is negative or NaN. */
    protected void computeRequirements(double[] states, double[] margins) {}

    /** Computes each jump's first time, and the time between its repeats, or 0. */
    protected void computeJumpTimes(double[] first, double[] periods) {}

    /** Bounds the modes that the switches in time can have between two times. */
    protected void computeTimeModes(double from, double to, double[] lowest, double[] highest) {}

    /** Computes the argument of each state-dependent switch: the value that it compares with 0 or rounds down. */
    protected void computeSwitchValues(double t, double[] variables, double[] values) {}

    /** Computes the time derivatives of those arguments, given the variables' rates. */
    protected void computeSwitchSlopes(double t, double[] variables, double[] rates, double[] slopes) {}

    /**
     * Adds a listener for changes of the parameters or starting values. The listener that was added last runs first.
     */
    protected final void onChange(Runnable listener) {
        listeners.add(0, listener);
    }

    /** Recomputes all that follows from the parameters and starting values. The generated constructor calls it last. */
    protected final void initialize() {
        resolve();
        for (Runnable listener : listeners) listener.run();
    }

    /** Re-evaluates the definitions until no value changes, which terminates because they have no cycles. */
    private void resolve() {
        double[] declared = new double[Math.max(parameters.length, stateCount)];
        for (boolean changed = true; changed; ) {
            changed = false;
            computeDefaults(declared);
            for (int i = 0; i < parameters.length; i++) {
                if (isSet[i] == 0) changed |= replace(parameters, i, declared[i]);
            }
        }
        computeConstants(constants);
        computePrecisions(precisions);
        computeJumpTimes(switches.firstJump, switches.jumpPeriod);
        parameterRanges.reset();
        computeParameterRanges(parameterRanges.low, parameterRanges.high);
        stateRanges.reset();
        computeStateRanges(stateRanges.low, stateRanges.high);
        for (boolean changed = true; changed; ) {
            changed = false;
            computeStart(startingValues, declared);
            for (int i = 0; i < stateCount; i++)
                changed |= replace(startingValues, i, Double.isNaN(chosenStart[i]) ? declared[i] : chosenStart[i]);
        }
        computeTotals(totals.values);
        totals.balance(startingValues, chosenStart);
    }

    private static boolean replace(double[] values, int index, double value) {
        boolean differs = Double.compare(values[index], value) != 0;
        values[index] = value;
        return differs;
    }

    @Override
    public final Description description() {
        return view.names;
    }

    @Override
    public final double get(String parameter) {
        return parameters[ClassLayout.find("parameter", layout.parameters(), parameter)];
    }

    @Override
    public final void set(Map<String, Double> values) {
        double[] before = parameters.clone();
        double[] wasSet = isSet.clone();
        try {
            values.forEach((name, value) -> {
                int index = ClassLayout.find("parameter", layout.parameters(), name);
                if (value == null) throw new IllegalArgumentException("the value of parameter `" + name + "` is null");
                parameters[index] = value;
                isSet[index] = 1;
            });
            resolve();
            checkParameters();
        } catch (IllegalArgumentException refused) {
            System.arraycopy(before, 0, parameters, 0, before.length);
            System.arraycopy(wasSet, 0, isSet, 0, wasSet.length);
            resolve();
            throw refused;
        }
        for (Runnable listener : listeners) listener.run();
    }

    private void checkParameters() {
        for (int i = 0; i < parameters.length; i++) parameterRanges.check("parameter", i, parameters[i]);
        List<String> requirements = layout.model.requirements();
        double[] margins = new double[requirements.size()];
        computeRequirements(startingValues, margins);
        for (int i = 0; i < margins.length; i++) {
            if (!(margins[i] >= 0)) throw new IllegalArgumentException(requirements.get(i));
        }
    }

    /**
     * Fills in the initial states, with each delay in equilibrium with its flow. The flow's rate may depend on the
     * delay itself, so this is a fixed-point iteration.
     */
    protected final void startAt(double time, double[] states) {
        System.arraycopy(startingValues, 0, states, 0, stateCount);
        boolean changed = true;
        for (int round = 0; changed && round < 1_000; round++) {
            System.arraycopy(states, 0, balanced, 0, stateCount);
            computeDelayStart(time, states, balanced);
            changed = false;
            for (int i = 0; i < stateCount; i++) {
                changed |= Math.abs(balanced[i] - states[i]) > 1e-14 * Math.abs(states[i]);
                // After 20 rounds the iteration is damped, so that it converges where full steps would oscillate.
                states[i] = round < 20 ? balanced[i] : states[i] + (balanced[i] - states[i]) / 10;
            }
        }
    }

    /** Refuses starting values that the parameters have pushed out of their ranges. */
    protected void checkStart(double[] states) {
        for (int i = 0; i < stateCount; i++) stateRanges.check("the starting value of", i, states[i]);
        totals.check(states, layout.states());
    }

    @Override
    public final double initial(String state) {
        return view.sum(ClassLayout.find("state", view.names.states(), state), startingValues);
    }

    @Override
    public final void setInitial(String state, double value) {
        int[] stages = view.stages(state);
        Ranges.check("the starting value of", state, value, stateRanges.low[stages[0]], stateRanges.high[stages[0]]);
        for (int stage : stages) chosenStart[stage] = value / stages.length;
        initialize();
    }

    @Override
    public final double minimum(String name) {
        return end(name, stateRanges.low, parameterRanges.low);
    }

    @Override
    public final double maximum(String name) {
        return end(name, stateRanges.high, parameterRanges.high);
    }

    private double end(String name, double[] ofStates, double[] ofParameters) {
        int state = view.names.states().indexOf(name);
        return state >= 0
                ? ofStates[view.stages(state)[0]]
                : ofParameters[ClassLayout.find("state or parameter", layout.parameters(), name)];
    }

    @Override
    public final void setInput(int input, double value) {
        inputs.set(input, value);
    }

    @Override
    public final void setInput(String input, double[] times, double[] values) {
        inputs.setTimetable(ClassLayout.find("input", layout.inputs(), input), times, values);
    }

    @Override
    public final void setOrigin(LocalDate date) {
        calendar.setOrigin(date);
    }

    @Override
    public final double timeOf(LocalDate row) {
        return calendar.endOf(row);
    }

    @Override
    public final void set(String parameter, LocalDate date) {
        set(parameter, calendar.startOf(date));
    }

    @Override
    public final List<LocalDate> datesOf(double[] times) {
        return Arrays.stream(times).mapToObj(calendar::dateOfRow).toList();
    }

    @Override
    public final LocalDate getDate(String parameter) {
        return calendar.nearestDate(get(parameter));
    }
}
