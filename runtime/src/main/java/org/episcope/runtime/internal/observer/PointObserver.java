package org.episcope.runtime.internal.observer;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.episcope.runtime.internal.model.ClassLayout;
import org.episcope.runtime.internal.numerics.Indices;
import org.jspecify.annotations.Nullable;

/** The base of the observers whose estimate is a single point, with neither an interval nor bounds. */
public abstract class PointObserver extends SignalObserver {
    protected final int[] corrected;

    /** The states, not clamped to their ranges, followed by the copies of states that are driven by counts. */
    protected final double[] estimate;

    /**
     * The magnitude of the largest starting value, which is the scale for deciding that a signal or error is
     * negligible.
     */
    protected final double[] stateSize = new double[1];

    private final double[] derived;

    /**
     * For each state, the declared total of which it is reported as the remainder, or -1. The first uncorrected member
     * of each total is chosen.
     */
    private final int[] restOfTotal;

    /** Whether the current row consists of whole-number counts only, and so is assumed to be noisy. */
    protected boolean followsNoisyCounts;

    /** Null unless every signal comes from a count. */
    private final @Nullable CountAverage average;

    /**
     * Takes the layouts, the numbers of settings and of variables, and whether the integrated variables are the states
     * and their copies themselves rather than other coordinates.
     */
    @SuppressWarnings("this-escape") // The capability is only used later.
    protected PointObserver(
            ClassLayout layout, PointLayout point, int settingCount, int variableCount, boolean areVariables) {
        super(layout, point.rebuilt(), settingCount, variableCount);
        corrected = Indices.array(point.corrected());
        estimate = areVariables ? variables : new double[stateCount + copiedStates.length];
        derived = new double[layout.derived().size()];
        average = measured.areAllCounts() ? new CountAverage(stateCount + copiedStates.length) : null;
        if (average != null) {
            CountAverage kept = average;
            store.addedChanging("countHistory", kept.history, () -> {});
            store.addedChanging("countAverage", kept.estimate, () -> kept.restart(estimate));
        }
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

    /** Puts the initial estimate in place. */
    protected abstract void placeInitialEstimate(double time, double[] states);

    /**
     * Advances the estimate, correcting it with the signals unless they are uninformative. Returns whether it
     * corrected.
     */
    protected abstract boolean correct(double from, double to, boolean areTooFew);

    /** Advances the given states and their copies by the model alone, without correction. */
    protected abstract void coast(double from, double to, double[] statesAndCopies);

    @Override
    protected final void startFrom(double time, double[] states) {
        placeInitialEstimate(time, states);
        if (average != null) average.restart(estimate);
    }

    @Override
    protected final boolean follow(double from, double to, double[] values) {
        if (average == null) return correct(from, to, false);
        double count = CountAverage.largestCount(values);
        followsNoisyCounts = !Double.isNaN(count);
        if (!followsNoisyCounts) {
            boolean used = correct(from, to, false);
            average.restart(estimate);
            return used;
        }
        System.arraycopy(estimate, stateCount, average.estimate, stateCount, copiedStates.length);
        if (average.isFew(count)) {
            System.arraycopy(average.estimate, 0, estimate, 0, stateCount);
            boolean used = correct(from, to, true);
            average.coastedTo(estimate);
            return used;
        }
        coast(from, to, average.estimate);
        boolean used = correct(from, to, false);
        if (used) average.approach(estimate, count);
        return used;
    }

    /** Returns the arrays whose values after an update depend linearly on the initial estimate. */
    protected final double[][] movedByInitialEstimate(double[] variables) {
        return average == null ? new double[][] {variables} : new double[][] {variables, average.estimate};
    }

    @Override
    protected final double ownEstimate(int index) {
        if (index >= stateCount) return super.ownEstimate(index);
        int total = restOfTotal[index];
        if (total < 0) return stateRanges.clamp(index, estimate[index]);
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
