package org.episcope.runtime.internal;

import java.util.Arrays;
import java.util.Objects;
import org.episcope.runtime.EstimationException;
import org.episcope.runtime.Observer;

/** What all kinds of observer share: the clock, the checks on a row, rolling back, and snapshots. */
public abstract class AbstractObserver extends Generated implements Observer {
    private static final int TIME = 0;
    private static final int PHASE = 1;
    private static final int COASTING = 2;
    private static final int ACCURACY = 3;

    private static final double NEW = 0;
    private static final double STARTED = 1;
    private static final double RUNNING = 2;

    /** The implicit stepper's two matrices are allocated ahead, and at this size take 2.5 MB. */
    static final int MOST_IMPLICIT = 400;

    /** Where the generated {@code update} gathers its arguments. */
    protected final double[] row;

    final Memory memory = new Memory();
    final int outputs;
    final boolean[] counts;

    /** The fixed step, or 0; then the values of the kind's own settings. */
    final double[] settings;

    /** When each count's present period began. */
    final double[] periodStart;

    /** 1 for each count whose period stays open at the next update. */
    final double[] stillCounting;

    /** The estimates, then their lower ends, then their upper ends; filled when first asked for. */
    final double[] report;

    final int reported;

    /** Where the numbers that last for one update begin in {@link #u}; for a quick update, its step and its row. */
    final int scratch;

    private final boolean hasQuickUpdate;
    private final double[] clock = new double[4];
    private final boolean readsCounts;
    boolean reportIsStale = true;

    AbstractObserver(Blueprint blueprint, double accuracy) {
        super(blueprint);
        outputs = blueprint.outputs().size();
        counts = blueprint.flags("counts", outputs);
        readsCounts = !blueprint.list("counts").isEmpty();
        row = new double[outputs];
        settings = new double[blueprint.integer("settings")];
        reported = blueprint.estimates().size();
        report = new double[3 * reported];
        clock[ACCURACY] = accuracy;
        hasQuickUpdate = blueprint.integer("quick") == 1;
        scratch = u.length - blueprint.integer("scratchSignals");
        Arrays.fill(u, scratch, u.length, Double.NaN);
        memory.setting("parameters", p, 2 * blueprint.parameters().size());
        memory.setting("initial", chosen, states);
        memory.setting("nextInputs", inputNext, inputs);
        memory.changing("clock", clock);
        memory.changing("inputs", inputNow);
        memory.changing("signals", u, scratch);
        periodStart = memory.changing("periodStart", new double[outputs]);
        stillCounting = memory.changing("stillCounting", new double[outputs]);
    }

    /** Computes the fixed step, or 0, and then the kind's own settings. */
    protected abstract void computeSettings(double t, double[] x, double[] out);

    /** Takes a whole update of one fixed step in place, or returns false and changes nothing if the row needs more care. */
    protected boolean computeQuickUpdate(double t, double[] x, double[] out) {
        return false;
    }

    /** Tries {@link #computeQuickUpdate}, whose step and row are in place. It changes nothing unless it succeeds. */
    abstract boolean absorbQuickly(double from);

    /** Puts the first guess in place. */
    abstract void begin(double time);

    /** Moves from one time to another, takes in the values, and returns whether any of them was used. */
    abstract boolean absorb(double from, double to, double[] values);

    /** Fills {@link #report}. */
    abstract void writeReport();

    /** Refuses a value that this kind cannot take. */
    void checkValue(int output, double value) {}

    /** Recomputes what this kind keeps that follows from the parameters. */
    void parametersChanged() {}

    @Override
    final void reconfigured() {
        computeSettings(0, first, settings);
        parametersChanged();
        if (clock[PHASE] != RUNNING) restart(time());
        reportIsStale = true;
    }

    private void restart(double time) {
        clock[TIME] = time;
        clock[COASTING] = 0;
        Arrays.fill(periodStart, time);
        // Until the first row, a later value of an input replaces an earlier one unless start() has pinned it.
        u[0] = time;
        for (int i = 0; i < inputs; i++) {
            double value = Double.isNaN(inputNow[i]) ? inputNext[i] : inputNow[i];
            drawLine(i, value, value, 0);
        }
        begin(time);
        reportIsStale = true;
    }

    @Override
    public final void start(double time) {
        if (!Double.isFinite(time)) throw new IllegalArgumentException("the start must be a finite time");
        checkStart();
        clock[PHASE] = STARTED;
        Arrays.fill(stillCounting, 0);
        System.arraycopy(inputNext, 0, inputNow, 0, inputs);
        restart(time);
    }

    @Override
    public final void update(double time, double[] values) {
        double step = time - clock[TIME];
        if (hasQuickUpdate
                && step > 0
                && step <= settings[0] * (1 + 1e-9)
                && clock[PHASE] == RUNNING
                && values.length == outputs) {
            u[scratch] = step;
            // Most rows have one value, and entering a loop costs more than copying it.
            u[scratch + 1] = values[0];
            for (int j = 1; j < values.length; j++) u[scratch + 1 + j] = values[j];
            if (absorbQuickly(clock[TIME])) {
                clock[TIME] = time;
                clock[COASTING] = 0;
                reportIsStale = true;
                return;
            }
        }
        updateInGeneral(time, values);
    }

    private void updateInGeneral(double time, double[] values) {
        boolean startsHere = clock[PHASE] == NEW && !readsCounts;
        checkRow(startsHere ? time : time(), time, values);
        if (clock[PHASE] != RUNNING) checkStart();
        memory.mark();
        reportIsStale = true;
        try {
            if (clock[PHASE] != RUNNING) restart(startsHere ? time : time());
            drawInputs(time(), time);
            clock[COASTING] = absorb(time(), time, values) ? 0 : 1;
        } catch (RuntimeException failure) {
            memory.rollBack();
            throw failure;
        }
        clock[TIME] = time;
        clock[PHASE] = RUNNING;
        for (int j = 0; j < outputs; j++) {
            if (stillCounting[j] == 0) periodStart[j] = time;
            stillCounting[j] = 0;
        }
    }

    private void checkRow(double from, double to, double[] values) {
        if (!Double.isFinite(to)) throw new IllegalArgumentException("the time of a row must be finite");
        if (to < from) {
            throw new IllegalArgumentException("time goes back, from " + Maths.show(from) + " to " + Maths.show(to));
        }
        if (values.length != outputs) {
            throw new IllegalArgumentException(
                    "expected a value for each of " + blueprint.outputs() + ", got " + values.length);
        }
        for (int j = 0; j < outputs; j++) {
            double value = values[j];
            if (Double.isNaN(value)) continue;
            if (Double.isInfinite(value)) throw refused(j, value, "a value must be finite");
            if (counts[j] && value < 0) throw refused(j, value, "a count cannot be negative");
            if (stillCounting[j] != 0) throw refused(j, value, "its period was left open");
            if (counts[j] && to == periodStart[j]) {
                throw refused(
                        j,
                        value,
                        "its period has no length; "
                                + (clock[PHASE] == RUNNING
                                        ? "the last row was at this time too"
                                        : "start the observer one period before the first row"));
            }
            checkValue(j, value);
        }
    }

    final IllegalArgumentException refused(int output, double value, String reason) {
        return new IllegalArgumentException(
                "`" + blueprint.outputs().get(output) + "` is " + Maths.show(value) + ", but " + reason);
    }

    /** Returns the exception for an integration that failed or gave no number. */
    final EstimationException diverged(double time, String advice) {
        return new EstimationException(
                time,
                "observer " + blueprint.observer() + " diverged at t = " + Maths.show(time) + ". "
                        + (settings[0] > 0 ? "Try a smaller `step`, or none. " : "")
                        + "Check that the times are in " + blueprint.timeUnit()
                        + "s, that the parameters and first guesses suit the data, and that no rate divides by 0; "
                        + advice);
    }

    @Override
    public final void keepCounting(int output) {
        if (!counts[output])
            throw new IllegalArgumentException("`" + blueprint.outputs().get(output) + "` is not a count");
        stillCounting[output] = 1;
    }

    @Override
    public final double time() {
        return clock[TIME];
    }

    @Override
    public final boolean isCoasting() {
        return clock[COASTING] != 0;
    }

    final double accuracy() {
        return clock[ACCURACY];
    }

    @Override
    public final void setAccuracy(double relativeError) {
        checkRange("the setting", "accuracy", relativeError, 1e-13, 1e-3);
        clock[ACCURACY] = relativeError;
    }

    @Override
    public final int indexOf(String name) {
        return blueprint.position(name);
    }

    @Override
    public double estimate(int index) {
        return fromReport(0, index);
    }

    @Override
    public double rebuilt(int index) {
        throw new IndexOutOfBoundsException("this observer rebuilds no output");
    }

    /** Reads {@link #report}: part 0 holds the estimates, 1 the lower ends, 2 the upper. */
    final double fromReport(int part, int index) {
        Objects.checkIndex(index, reported);
        if (reportIsStale) {
            writeReport();
            reportIsStale = false;
        }
        return report[part * reported + index];
    }

    @Override
    public final byte[] snapshot() {
        return memory.write(blueprint.toString(), blueprint.text("fingerprint"));
    }

    @Override
    public final void restore(byte[] snapshot) {
        memory.read(snapshot, blueprint.toString(), blueprint.text("fingerprint"));
        resolve();
        reconfigured();
    }
}
