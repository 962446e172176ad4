package org.episcope.runtime.internal.observer;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.episcope.runtime.internal.model.ClassLayout;
import org.episcope.runtime.internal.numerics.Indices;

/** The base of the observers whose estimate is a single point, with neither a band nor bounds. */
public abstract class PointObserver extends SignalObserver {
    protected final int[] corrected;

    /** Holds the size of the largest starting value, against which a signal or an error is small. */
    protected final double[] stateSize = new double[1];

    private final double[] derived;

    /** For one state in each declared total that the data do not correct, that total; and -1 for every other. */
    private final int[] restOfTotal;

    /** Takes the layouts, and the numbers of settings and of variables. */
    @SuppressWarnings("this-escape") // The capability is only used later.
    protected PointObserver(ClassLayout layout, PointLayout point, int settingCount, int variableCount) {
        super(layout, point.rebuilt(), settingCount, variableCount);
        corrected = Indices.array(point.corrected());
        derived = new double[layout.derived().size()];
        restOfTotal = new int[stateCount];
        Arrays.fill(restOfTotal, -1);
        for (int total = 0; total < totals.members.length; total++) {
            int[] carried = Arrays.stream(totals.members[total])
                    .filter(i -> !point.corrected().contains(i))
                    .toArray();
            if (carried.length > 0) restOfTotal[carried[0]] = total;
        }
        capabilities.offer(OutputEstimates.class, new OutputEstimates() {
            @Override
            public void fill(double[] least, double[] most) {
                double[] states = new double[stateCount];
                Arrays.setAll(states, PointObserver.this::ownEstimate);
                computeOutputs(time(), states, least);
                System.arraycopy(least, 0, most, 0, outputCount);
            }

            @Override
            public List<Integer> correctedStates() {
                return IntStream.range(0, view.names.states().size())
                        .filter(compartment -> point.corrected().contains(view.stages(compartment)[0]))
                        .boxed()
                        .toList();
            }
        });
    }

    /** Computes each output that is read, with a count as its rate. */
    protected abstract void computeOutputs(double t, double[] states, double[] outputs);

    /** Computes the derived values. */
    protected void computeDerived(double t, double[] states, double[] derived) {}

    /** Returns the estimate of a state, before it is moved into its range. */
    protected abstract double unclamped(int state);

    @Override
    protected final double ownEstimate(int index) {
        if (index >= stateCount) return super.ownEstimate(index);
        int total = restOfTotal[index];
        if (total < 0) return stateRanges.clamp(index, unclamped(index));
        double rest = totals.values[total];
        for (int i : totals.members[total]) rest -= i == index ? 0 : ownEstimate(i);
        return stateRanges.clamp(index, rest);
    }

    @Override
    protected final void writeEstimates(double[] estimates, double[] lower, double[] upper) {
        for (int i = 0; i < stateCount; i++) estimates[i] = ownEstimate(i);
        computeDerived(time(), estimates, derived);
        System.arraycopy(derived, 0, estimates, stateCount, derived.length);
    }
}
