package org.episcope.runtime.internal.observer;

import java.time.LocalDate;
import java.util.Arrays;
import org.episcope.runtime.EstimationException;
import org.episcope.runtime.Noise;
import org.episcope.runtime.Observer;
import org.episcope.runtime.internal.model.ClassLayout;
import org.episcope.runtime.internal.model.Parameters;
import org.episcope.runtime.internal.model.Ranges;
import org.episcope.runtime.internal.numerics.Maths;
import org.episcope.runtime.internal.ode.PiecewiseStepper;
import org.episcope.runtime.internal.snapshot.SnapshotStore;

/**
 * The base of every observer. It keeps the clock, validates each row, rolls back failed updates, and makes snapshots.
 */
public abstract class AbstractObserver extends Parameters implements Observer {
    /**
     * The offset in {@link #settings} of the fixed step, which is 0 for adaptive steps. A subclass's settings follow.
     */
    public static final int FIXED_STEP = 0;

    /**
     * The largest system that may be solved implicitly. The two matrices are preallocated, and take 2.5 MB at this
     * size.
     */
    protected static final int MOST_IMPLICIT = 400;

    /**
     * A first row more than this long after the start is rejected, as its time is probably in the wrong unit, such as
     * milliseconds.
     */
    private static final double FURTHEST_FIRST_ROW = 1e6;

    /** Where the generated {@code update} gathers its arguments. */
    protected final double[] row;

    protected final double[] settings;

    /** Whether {@link #computeFusedUpdate} may be used. A subclass clears this while it needs the general update. */
    protected boolean allowsFusedUpdate = true;

    protected final int outputCount;
    protected final Clock clock;
    protected final CountPeriods periods;
    protected final CensoredValues censored;
    protected final SnapshotStore store;
    protected final Capabilities capabilities = new Capabilities();

    /** The estimates and the limits of their intervals, which are computed when they are first asked for. */
    private final double[] estimates;

    private final double[] lowerEnds;
    private final double[] upperEnds;
    private final double[] initialEstimate;
    private boolean estimatesAreStale = true;

    /** Takes the layout, the number of settings, and the relative error allowed in a step by default. */
    @SuppressWarnings("this-escape") // The listener first runs when the generated constructor ends.
    protected AbstractObserver(ClassLayout layout, int settingCount, double accuracy) {
        super(layout, 0);
        outputCount = layout.outputs().size();
        row = new double[outputCount];
        settings = new double[settingCount];
        estimates = new double[layout.estimates().size()];
        lowerEnds = new double[estimates.length];
        upperEnds = new double[estimates.length];
        initialEstimate = new double[stateCount];
        clock = new Clock(accuracy);
        periods = new CountPeriods(outputCount);
        censored = new CensoredValues(outputCount);
        store = new SnapshotStore(layout.toString(), layout.observer.fingerprint());
        store.setting("parameters", parameters, isSet);
        store.setting("initial", chosenStart);
        store.setting("nextInputs", inputs.next);
        store.changing("clock", clock.values);
        store.changing("inputs", inputs.now);
        store.changing("signals", signals);
        store.changing("periodStart", periods.start);
        store.changing("stillCounting", periods.staysOpen);
        store.added("timetables", inputs::packTimetables, inputs::unpackTimetables);
        double declaredOrigin = calendar.origin[0];
        store.added(
                "origin",
                () -> calendar.origin,
                read -> calendar.origin[0] = read.length > 0 ? read[0] : declaredOrigin);
        capabilities.offer(Schedule.class, new Schedule(layout.model.time().byWeekday(), discontinuities::missedJump));
        onChange(this::followParameters);
    }

    /** Computes the fixed step, and then the subclass's own settings. */
    protected abstract void computeSettings(double[] settings);

    /**
     * The fused update: a fast path that does the prediction and correction for one fixed step in a single generated
     * method. It returns false, and changes nothing, if the row needs the general update. Only a small observer with a
     * {@code step} setting overrides it.
     */
    protected boolean computeFusedUpdate(double t, double step, double accuracy, double[] values) {
        return false;
    }

    /**
     * Does rarely needed work after a fused update. It is kept out of that kernel, where any method call would force
     * registers to be spilled on every row.
     */
    protected void finishFusedUpdate(double[] values) {}

    /** Puts the initial estimate in place. */
    protected abstract void begin(double time, double[] states);

    /** Advances from one time to another, corrects with the values, and returns whether any of them was used. */
    protected abstract boolean absorb(double from, double to, double[] values);

    /** Fills in the estimates, and the limits of their intervals if the observer has any. */
    protected abstract void writeEstimates(double[] estimates, double[] lower, double[] upper);

    /** Throws if this kind of observer cannot use the value. */
    protected void checkValue(int output, double value) {}

    /** Throws if the value is impossible under the output's noise distribution. */
    protected final void checkAgainstNoise(int output, double value) {
        Noise noise = layout.model.noises().get(output);
        if (value < 0 && noise != Noise.NORMAL)
            throw refused(output, value, "its noise distribution has no negative values");
        if (value == 0 && noise == Noise.LOGNORMAL && !layout.isCount(output)) {
            throw refused(
                    output,
                    value,
                    "lognormal noise never gives 0. If that stands for a value under a limit of detection, give it as a censored value. For a table, use `--limit "
                            + layout.outputs().get(output) + "=LIMIT`");
        }
    }

    private void followParameters() {
        computeSettings(settings);
        if (!clock.isRunning()) restart(time());
        estimatesAreStale = true;
    }

    private void restart(double time) {
        clock.reset(time);
        Arrays.fill(periods.start, time);
        inputs.holdAt(time);
        startAt(time, initialEstimate);
        begin(time, initialEstimate);
        estimatesAreStale = true;
    }

    @Override
    public final void start(double time) {
        if (!Double.isFinite(time)) throw new IllegalArgumentException("the start must be a finite time");
        checkStart(startingValues);
        clock.markStarted();
        Arrays.fill(periods.staysOpen, 0);
        inputs.pin();
        restart(time);
    }

    @Override
    public final void start(LocalDate date) {
        checkStart(startingValues);
        if (!calendar.hasOrigin()) setOrigin(date.withDayOfYear(1));
        start(calendar.endOf(date));
    }

    @Override
    public final void update(LocalDate date, double[] values) {
        if (calendar.hasOrigin() || !clock.isNew() || !layout.model.counts().isEmpty()) {
            updateDated(date, values);
            return;
        }
        setOrigin(date.withDayOfYear(1));
        try {
            updateDated(date, values);
        } catch (RuntimeException failure) {
            calendar.origin[0] = Double.NaN;
            throw failure;
        }
    }

    private void updateDated(LocalDate date, double[] values) {
        double time = calendar.endOf(date);
        try {
            update(time, values);
        } catch (EstimationException failure) {
            throw new EstimationException(failure.time(), calendar.withDates(String.valueOf(failure.getMessage())));
        } catch (IllegalArgumentException refused) {
            throw new IllegalArgumentException(
                    "the row of " + date + " is refused: " + calendar.withDates(String.valueOf(refused.getMessage())),
                    refused);
        }
    }

    @Override
    public final void update(double time, double[] values) {
        double step = time - clock.time();
        if (step > 0
                && step <= settings[FIXED_STEP] * (1 + 1e-9)
                && clock.isRunning()
                && values.length == outputCount
                && allowsFusedUpdate
                && computeFusedUpdate(clock.time(), step, clock.accuracy(), values)) {
            finishFusedUpdate(values);
            clock.markRow(time, false);
            estimatesAreStale = true;
        } else {
            updateUnfused(time, values);
        }
    }

    @Override
    public final void update(double time, double[] lower, double[] upper) {
        if (lower.length != outputCount || upper.length != outputCount)
            throw new IllegalArgumentException("expected two ends for each of " + layout.outputs());
        for (int j = 0; j < outputCount; j++) {
            if (!(lower[j] <= upper[j]) && !Double.isNaN(lower[j]))
                throw refused(j, lower[j], "the upper end of its range is " + Maths.show(upper[j]));
        }
        try {
            censored.read(lower, upper);
            updateUnfused(time, censored.exact);
        } finally {
            censored.clear();
        }
    }

    /** Does the general update, which handles any row and never uses {@link #computeFusedUpdate}. */
    protected final void updateUnfused(double time, double[] values) {
        boolean startsHere = clock.isNew() && layout.model.counts().isEmpty();
        double from = startsHere ? time : time();
        checkRow(from, time, values);
        if (!clock.isRunning()) checkStart(startingValues);
        store.mark();
        estimatesAreStale = true;
        try {
            if (!clock.isRunning()) restart(from);
            inputs.draw(from, time);
            clock.markRow(time, !absorb(from, time, values));
        } catch (RuntimeException failure) {
            store.rollBack();
            throw failure;
        }
        periods.close(time);
        inputs.finishStep(from, time);
        inputs.arriveAt(time, calendar);
    }

    private void checkRow(double from, double to, double[] values) {
        if (!Double.isFinite(to)) throw new IllegalArgumentException("the time of a row must be finite");
        if (to < from) {
            throw new IllegalArgumentException(
                    "time goes back, from t = " + Maths.show(from) + " to t = " + Maths.show(to));
        }
        if (!clock.isRunning() && to - from > FURTHEST_FIRST_ROW) {
            throw new IllegalArgumentException("the first row is at " + Maths.show(to) + ", which is "
                    + Maths.show(to - from) + " " + layout.timeUnit() + "s after the start. Give times in "
                    + layout.timeUnit()
                    + "s, or as dates, and call `start` with the time at which the initial estimate applies");
        }
        if (values.length != outputCount) {
            throw new IllegalArgumentException(
                    "expected a value for each of " + layout.outputs() + ", got " + values.length);
        }
        for (int j = 0; j < outputCount; j++) {
            // A censored value is valid if its range contains a valid value, so check a point of it that is positive if
            // possible.
            double value = !censored.has(j) ? values[j] : Math.min(censored.high[j], Math.max(1, censored.low[j]));
            if (Double.isNaN(value)) continue;
            if (Double.isInfinite(value)) throw refused(j, value, "a value must be finite");
            if (layout.isCount(j) && value < 0) throw refused(j, value, "a count cannot be negative");
            if (periods.staysOpen(j)) throw refused(j, value, "its period was left open by `keepCounting`");
            if (layout.isCount(j) && to == periods.start[j]) {
                throw refused(
                        j,
                        value,
                        "its period has no length; "
                                + (clock.isRunning()
                                        ? "the last row was at this time too"
                                        : "start the observer one period before the first row"));
            }
            checkValue(j, value);
        }
    }

    /** Returns the exception for a value that cannot be taken. */
    protected final IllegalArgumentException refused(int output, double value, String reason) {
        return new IllegalArgumentException(
                "`" + layout.outputs().get(output) + "` is " + Maths.show(value) + ", but " + reason);
    }

    /** Integrates the variables, and throws an exception that ends with {@code advice} if the integration fails. */
    protected final void advance(PiecewiseStepper stepper, double from, double to, double[] variables, String advice) {
        double reached = stepper.advance(from, to, variables, settings[FIXED_STEP]);
        if (reached != to) throw diverged(reached, advice);
    }

    /** Returns the exception for an integration that failed or gave a value that is not finite. */
    protected final EstimationException diverged(double time, String advice) {
        return new EstimationException(
                time,
                "observer " + layout.observer() + " diverged at t = " + Maths.show(time) + ". "
                        + (settings[FIXED_STEP] > 0 ? "Try a smaller `step`, or none. " : "")
                        + "Check that the times are in " + layout.timeUnit()
                        + "s, that the parameters and initial estimates suit the data, and that no rate divides by 0; "
                        + advice);
    }

    @Override
    public final void keepCounting(int output) {
        if (!layout.isCount(output))
            throw new IllegalArgumentException("`" + layout.outputs().get(output) + "` is not a count");
        periods.staysOpen[output] = 1;
    }

    @Override
    public final double time() {
        return clock.time();
    }

    @Override
    public final boolean isCoasting() {
        return clock.isCoasting();
    }

    @Override
    public final void setAccuracy(double relativeError) {
        Ranges.check("the setting", "accuracy", relativeError, 1e-13, 1e-3);
        clock.setAccuracy(relativeError);
    }

    @Override
    public final int indexOf(String name) {
        return view.indexOf(name);
    }

    @Override
    public final double estimate(int index) {
        return ownEstimate(view.estimate(index));
    }

    /** Returns an estimate by its internal index, which counts stages and delays as states. */
    protected double ownEstimate(int index) {
        return refreshed(estimates)[index];
    }

    /** Returns the lower end that {@link #writeEstimates} gives. */
    protected final double lowerEnd(int index) {
        return refreshed(lowerEnds)[index];
    }

    /** Returns the upper end that {@link #writeEstimates} gives. */
    protected final double upperEnd(int index) {
        return refreshed(upperEnds)[index];
    }

    private double[] refreshed(double[] part) {
        if (estimatesAreStale) {
            writeEstimates(estimates, lowerEnds, upperEnds);
            estimatesAreStale = false;
        }
        return part;
    }

    /** Goes back to a copy from {@link #store}, whose parameters must be the present ones. */
    protected final void goBackTo(double[][] copy) {
        store.load(copy);
        estimatesAreStale = true;
    }

    @Override
    public double rebuilt(int index) {
        throw new IndexOutOfBoundsException("this observer rebuilds no output");
    }

    @Override
    public final byte[] snapshot() {
        return store.write();
    }

    @Override
    public final void restore(byte[] snapshot) {
        store.read(snapshot);
        initialize();
    }

    final double precisionOf(int output) {
        return precisions[output];
    }
}
