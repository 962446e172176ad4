package org.episcope.runtime.internal.interval;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.episcope.runtime.internal.model.ClassLayout;
import org.episcope.runtime.internal.numerics.Indices;
import org.episcope.runtime.internal.observer.RowBounds;

/**
 * The base of a generated {@code interval} observer that treats each count as the integral of a flow over its period.
 * The true state lies in the union of several {@link Region}s. At each row, every region is propagated by the model,
 * narrowed by the data, and dropped if the data rule it out.
 */
public abstract class AbstractCountObserver extends AbstractBoxObserver {
    private static final int MOST_ROUNDS = 3;

    private final int variableCount;
    private final int[] counterOutputs;
    private final int[][] sums;
    private final int firstTotal;
    private final boolean hasTolerance;

    /** The regions, and how many of them are in use. */
    private final double[] regions;

    private final double[] regionCount = new double[1];

    /** Bounds for the region being processed: at the previous row, throughout the period since, and at the new row. */
    private final Region start;

    private final Region tube;
    private final Region end;

    private final Grid grid;
    private final Pieces pieces;
    private final RowConstraints constraints;
    private final FlowBalance balance;
    private final DualBounds dual;

    private final double[] leastOutputs;
    private final double[] mostOutputs;

    /** The rates of change of the bounds, and their rates and the time at the previous step. */
    private final double[] rates;

    private final double[] lastRates;
    private double lastTime;

    /** Creates an observer with the given layouts. */
    @SuppressWarnings("this-escape") // The helpers keep the reference, and call nothing yet.
    protected AbstractCountObserver(ClassLayout layout, CountLayout counts) {
        super(layout, counts.rebuilt(), CountLayout.CELLS + 1);
        counterOutputs = Indices.array(counts.counterOutputs());
        variableCount = stateCount + counterOutputs.length;
        firstTotal = variableCount + counts.splitSums();
        hasTolerance = counts.hasTolerance();
        sums = Indices.arrays(counts.sums());
        start = new Region(
                variableCount,
                sums,
                IntStream.range(0, view.names.states().size())
                        .mapToObj(view::stages)
                        .filter(stages -> stages.length > 1)
                        .toArray(int[][]::new));
        tube = new Region(variableCount, sums);
        end = new Region(variableCount, sums);
        grid = new Grid(variableCount, counts.splitSums(), counts.mostCells(), start);
        pieces = new Pieces(this, discontinuities, counts);
        constraints = new RowConstraints(counts, outputCount, variableCount);
        balance = new FlowBalance(pieces, counts, stateCount);
        dual = new DualBounds(new Adjoint(this, pieces, variableCount + 1), constraints, counts, stateCount, start);
        regions = store.changing("regions", new double[grid.cells.length]);
        store.changing("regions", regionCount);
        store.changing("step", stepper.smooth.nextStep);
        leastOutputs = new double[outputCount];
        mostOutputs = new double[outputCount];
        rates = new double[box.length];
        lastRates = new double[box.length];
        // The box only has to enclose the trajectory. The bounds computed at the row recover the width that a loose
        // tolerance adds.
        setAccuracy(1e-6);
        capabilities.offer(RowBounds.class, (least, most) -> {
            System.arraycopy(leastOutputs, 0, least, 0, outputCount);
            System.arraycopy(mostOutputs, 0, most, 0, outputCount);
        });
    }

    /** Bounds the coefficients of the terms of the flows and equations, over a time interval and a box of states. */
    protected void computeTerms(double from, double to, double[] low, double[] high, double[] least, double[] most) {}

    /** Bounds the coefficients of the terms of the jumps that are due, in the same arrays as the flows' terms. */
    protected void computeJumpTerms(
            double from, double to, double[] low, double[] high, double[] least, double[] most) {}

    /** Bounds the coefficients of the outputs' terms at a row. */
    protected void computeOutputTerms(double t, double[] low, double[] high, double[] least, double[] most) {}

    /**
     * Computes H(p) of {@link Adjoint}: an upper bound on the rate at which the transfers increase a weighted sum, as
     * one coefficient for each variable and a constant.
     */
    protected abstract void computeAdjoint(double[] weights, double[] least, double[] most, double[] rates);

    /**
     * Copies the box into a region. The region's counters are only known to be nonnegative, and its sums are unknown.
     */
    private void fromBox(Region region) {
        region.fill(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
        System.arraycopy(box, 0, region.low, 0, stateCount);
        System.arraycopy(box, stateCount, region.high, 0, stateCount);
        Arrays.fill(region.low, stateCount, variableCount, 0);
    }

    private void toBox(Region region) {
        System.arraycopy(region.low, 0, box, 0, stateCount);
        System.arraycopy(region.high, 0, box, stateCount, stateCount);
    }

    @Override
    final void beginTotals() {
        fromBox(start);
        Arrays.fill(start.high, stateCount, variableCount, 0);
        for (int s = 0; s < sums.length; s++)
            start.narrow(variableCount + s, firstSum(sums[s], -1), firstSum(sums[s], 1));
        for (int total = 0; total < totals.values.length; total++) {
            // A simulation conserves a total only to its own accuracy. The check of the initial box allows the same
            // slack.
            double slack = 1e-8 * Math.abs(totals.values[total]);
            start.narrow(firstTotal + total, totals.values[total] - slack, totals.values[total] + slack);
        }
        start.reconcile();
        toBox(start);
    }

    @Override
    protected final void startFrom(double time, double[] states) {
        super.startFrom(time, states);
        beginTotals();
        Arrays.fill(regions, 0);
        start.save(regions, 0);
        regionCount[0] = 1;
    }

    /** Does nothing, because a count is only known at the end of its period. {@link #arrive} does all the work. */
    @Override
    protected final boolean follow(double from, double to, double[] values) {
        return false;
    }

    @Override
    protected final boolean arrive(double to, double[] values) {
        double from = time();
        boolean isRead = false;
        for (int j = 0; j < outputCount; j++) {
            double low = censored.has(j) ? Math.max(-OPEN_END, censored.low[j]) : values[j];
            double high = censored.has(j) ? Math.min(OPEN_END, censored.high[j]) : values[j];
            isRead |= !Double.isNaN(high);
            if (layout.isCount(j) || !hasTolerance) {
                constraints.readCount(j, low, high, settings[CountLayout.COUNT_ERROR]);
            } else {
                constraints.readLevel(j, low, high, settings[CountLayout.TOLERANCE]);
            }
        }
        Arrays.fill(leastOutputs, Double.POSITIVE_INFINITY);
        Arrays.fill(mostOutputs, Double.NEGATIVE_INFINITY);
        boolean isCut = pieces.cut(from, to);
        dual.beginRow();
        for (int k = 0; k < start.groups.length; k++) {
            start.groupLow[k] = clock.isRunning() ? Double.NEGATIVE_INFINITY : firstSum(start.groups[k], -1);
            start.groupHigh[k] = clock.isRunning() ? Double.POSITIVE_INFINITY : firstSum(start.groups[k], 1);
        }
        int cells = grid.share(regions, (int) regionCount[0], (int) settings[CountLayout.CELLS]);
        int kept = 0;
        for (int cell = 0; cell < cells; cell++) {
            start.load(grid.cells, cell);
            if (start.isEmpty() || !move(from, to, isCut)) continue;
            noteOutputs();
            for (int c = 0; c < counterOutputs.length; c++) {
                if (!periods.staysOpen(counterOutputs[c])) end.clear(stateCount + c);
            }
            end.reconcile();
            if (!end.isEmpty()) end.save(regions, kept++);
        }
        if (kept == 0) {
            throw contradiction(
                    to,
                    "no state within the bounds gives the " + (outputCount == 1 ? "value" : "values") + " of `"
                            + String.join("`, `", layout.outputs()) + "`",
                    "`count_error` is too small for the reports");
        }
        regionCount[0] = kept;
        System.arraycopy(regions, 0, grid.cells, 0, 2 * end.low.length);
        for (int r = 1; r < kept; r++) {
            end.load(regions, r);
            end.addTo(grid.cells, 0);
        }
        end.load(grid.cells, 0);
        toBox(end);
        return isRead;
    }

    /**
     * Propagates the region {@link #start} to the new row, and returns whether any of it is consistent with the data.
     */
    private boolean move(double from, double to, boolean isCut) {
        toBox(start);
        fromBox(tube);
        if (to > from && moveBox(from, to) != to) {
            Arrays.fill(box, Double.NaN);
            keepInRanges(box);
            fromBox(tube);
        }
        fromBox(end);
        for (int q = firstTotal; q < end.low.length; q++) end.narrow(q, start.low[q], start.high[q]);
        for (int i = 0; i < stateCount; i++) tube.narrow(i, stateRanges.low[i], stateRanges.high[i]);
        if (!constrain(to)) return false;
        if (!isCut) return true;
        pieces.bound(tube);
        pieces.forgetWidths();
        for (int round = 0; round < MOST_ROUNDS; round++) {
            for (int pass = 0; pass < 2; pass++) balance.narrow(start, tube, end);
            if (tube.isEmpty() || end.isEmpty()) return false;
            pieces.bound(tube);
            if (!pieces.hasNarrowed()) break;
            if (!dual.narrow(end) || !constrain(to)) return false;
        }
        return constrain(to);
    }

    private boolean constrain(double time) {
        if (end.isEmpty()) return false;
        inputs.arriveAt(time, calendar);
        computeOutputTerms(time, end.low, end.high, constraints.least, constraints.most);
        Pieces.makeFinite(constraints.least, constraints.most);
        return constraints.constrain(end);
    }

    private void noteOutputs() {
        for (int j = 0; j < outputCount; j++) {
            double least = constraints.terms.least(j, constraints.least, end, -1);
            double most = constraints.terms.most(j, constraints.most, end, -1);
            double limit = Math.sqrt(Pieces.HUGE);
            leastOutputs[j] = Math.min(leastOutputs[j], least > -limit ? least : Double.NEGATIVE_INFINITY);
            mostOutputs[j] = Math.max(mostOutputs[j], most < limit ? most : Double.POSITIVE_INFINITY);
        }
    }

    @Override
    final void noteChange(double time) {
        lastTime = time;
        computeDynamics(time, box, rates);
        noteStep(time);
    }

    /**
     * Widens {@link #tube} to contain the box. If a bound reversed direction within the step, its extreme value is
     * bounded by using its slopes at the two ends of the step.
     */
    @Override
    final void noteStep(double time) {
        System.arraycopy(rates, 0, lastRates, 0, rates.length);
        computeDynamics(time, box, rates);
        for (int i = 0, k = stateCount; i < stateCount; i++, k++) {
            double below = lastRates[i] < 0 && rates[i] > 0 ? Math.max(-lastRates[i], rates[i]) : 0;
            double above = lastRates[k] > 0 && rates[k] < 0 ? Math.max(lastRates[k], -rates[k]) : 0;
            tube.low[i] = Math.min(tube.low[i], box[i] - Region.times(time - lastTime, below));
            tube.high[i] = Math.max(tube.high[i], box[k] + Region.times(time - lastTime, above));
        }
        lastTime = time;
    }
}
