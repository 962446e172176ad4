package org.episcope.runtime.internal.kalman;

import java.util.Arrays;
import java.util.Objects;
import org.episcope.runtime.KalmanFilter;
import org.episcope.runtime.internal.model.ClassLayout;
import org.episcope.runtime.internal.numerics.Indices;
import org.episcope.runtime.internal.numerics.LogScale;
import org.episcope.runtime.internal.numerics.Maths;
import org.episcope.runtime.internal.numerics.SparseMatrix;
import org.episcope.runtime.internal.numerics.SparsePattern;
import org.episcope.runtime.internal.observer.AbstractObserver;
import org.episcope.runtime.internal.observer.PopulationLimits;
import org.episcope.runtime.internal.observer.Quantiles;
import org.episcope.runtime.internal.observer.Smoother;
import org.episcope.runtime.internal.observer.TrackedValues;
import org.episcope.runtime.internal.ode.PiecewiseStepper;

/** The base of a generated {@code ekf} observer. {@link KalmanLayout} says what its variables are. */
public abstract class AbstractKalmanFilter extends AbstractObserver implements KalmanFilter {
    private static final double ACCURACY = 5e-5;

    /** Format 1 holds this where the accuracy was left at its default. */
    private static final double FORMER_ACCURACY = 1e-6;

    private static final String ADVICE =
            "then try wider noise such as negbin, a smaller drift, or a finite range for what is tracked";

    /** The mean, then the upper triangle of the covariance. */
    protected final double[] moments;

    /** What was expected of each output before the last row. */
    protected final double[] prediction;

    protected final double[] likelihood;

    final KalmanLayout filterLayout;
    final Belief belief;
    final MomentEquations equations;
    final InstantMap jumps;
    final PiecewiseStepper stepper;
    final Correction correction;
    final KnownTotals knownTotals;

    private final InstantMap delays;
    private final GrossErrors grossErrors;
    private final PopulationCaps caps;

    /** For each output in the last row, the most that its true value could be; then the most that a report could name. */
    private final double[] outputCaps;

    private final boolean[] positiveDerived;
    private final double[] derived;
    private final SparseMatrix derivedGradient;
    private final double[] priorMeans;
    private final double[] priorDeviations;

    /** Creates a filter with the given layouts. */
    @SuppressWarnings("this-escape") // The helpers keep the reference, and call nothing yet.
    protected AbstractKalmanFilter(ClassLayout layout, KalmanLayout filterLayout) {
        // Counts carry a few digits at most; a filter with normal noise may be compared with exact answers.
        super(layout, KalmanLayout.PROCESS_NOISE + 1, Correction.isAllNormal(layout) ? 1e-9 : ACCURACY);
        this.filterLayout = filterLayout;
        belief = new Belief(layout, filterLayout, stateRanges);
        moments = store.changing("moments", belief.moments);
        prediction = store.changing("prediction", new double[KalmanLayout.predictedMean(outputCount)]);
        likelihood = store.changing("logLikelihood", new double[2]);
        derived = new double[layout.derived().size()];
        positiveDerived = Indices.mask(filterLayout.positiveDerived(), derived.length);
        derivedGradient = new SparseMatrix(filterLayout.derivedGradient(), derived.length);
        priorMeans = new double[belief.firstCounter];
        priorDeviations = new double[belief.firstCounter];
        equations = new MomentEquations(this, clock);
        jumps = new InstantMap(belief, this::computeJumps, filterLayout.jumpJacobian(), layout.switches.jumps() > 0);
        SparsePattern delayJacobian = filterLayout.delayJacobian();
        delays = new InstantMap(belief, this::computeDelayPrior, delayJacobian, delayJacobian.size() > 0);
        stepper = new PiecewiseStepper(equations, discontinuities, moments.length, MOST_IMPLICIT);
        store.changing("step", stepper.smooth.nextStep);
        correction = new Correction(this, layout);
        grossErrors = correction.grossErrors;
        knownTotals = new KnownTotals(totals, belief);
        caps = new PopulationCaps(this, layout);
        store.addedChanging("reports", grossErrors.history, () -> grossErrors.reset(time(), true));
        outputCaps = new double[2 * outputCount];
        store.addedChanging("outputCaps", outputCaps, () -> Arrays.fill(outputCaps, Double.POSITIVE_INFINITY));
        onChange(this::followParameters);
        capabilities.offer(Smoother.Factory.class, () -> new KalmanSmoother(this, store, periods, discontinuities));
        stepper.smooth.planEvenly();
        capabilities.offer(PopulationLimits.class, caps);
        capabilities.offer(TrackedValues.class, new TrackedValues() {
            @Override
            public void scale(int tracked, double factor) {
                belief.scale(stateCount + tracked, factor);
            }

            @Override
            public void fix(int tracked, double value) {
                belief.move(stateCount + tracked, value);
                belief.covariance.clear(stateCount + tracked);
            }
        });
        capabilities.offer(Quantiles.class, new Quantiles() {
            @Override
            public double ofOutput(int output, double z) {
                return z > 0 ? cappedEnd(output, z) : Math.min(predictedEnd(output, z), cappedEnd(output, 0));
            }

            @Override
            public double ofEstimate(int index, double z) {
                return estimateEnd(index, z);
            }
        });
    }

    private void followParameters() {
        if (store.takeWasFormat1() && clock.accuracy() == FORMER_ACCURACY && !Correction.isAllNormal(layout))
            setAccuracy(ACCURACY);
        belief.readRanges(this);
        correction.readRanges();
        computePrior(startingValues, priorMeans, priorDeviations);
        caps.readStart(priorMeans, priorDeviations, totals);
        allowsFusedUpdate = correction.isAtRest();
    }

    /** Computes the mean and the standard deviation of each state and tracked parameter at the start. */
    protected abstract void computePrior(double[] states, double[] means, double[] deviations);

    /** Computes the variables' rates of change, and the entries of their Jacobian and of the process noise. */
    protected abstract void computeLinearization(
            double t, double[] variables, double[] rates, double[] jacobian, double[] processNoise);

    /** Computes the outputs, the arguments of their noise, and the entries of their Jacobian. */
    protected abstract void computeMeasurement(
            double t, double[] variables, double[] outputs, double[] noiseArguments, double[] sensitivity);

    /** Computes the variables that the due jumps change, and the entries of the Jacobian of those changes. */
    protected void computeJumps(double t, double[] variables, double[] after, double[] jacobian) {}

    /** Computes each delay's states in balance with its flow, and the entries of the Jacobian of those changes. */
    protected void computeDelayPrior(double t, double[] variables, double[] after, double[] jacobian) {}

    /** Computes how fast each population gains people who can be counted anew, by its first state. */
    protected void computeRenewal(double t, double[] variables, double[] rates) {}

    /** Computes the derived values, and the entries of their Jacobian. */
    protected void computeDerived(double t, double[] variables, double[] derived, double[] gradient) {}

    /**
     * Computes the rates of change of the mean and the covariance, given the tracked parameters in their own units too. A
     * small filter overrides this with plain sums.
     */
    protected void computeMomentRates(double t, double[] moments, double[] tracked, double[] rates) {
        equations.byLoops(t, moments, rates);
    }

    @Override
    protected final void begin(double time, double[] states) {
        computePrior(states, priorMeans, priorDeviations);
        belief.reset(priorMeans, priorDeviations);
        knownTotals.condition();
        // A delay of a delay gets its doubt in the second round.
        for (int round = 0; round < 2; round++) delays.applyToMoments(time, moments);
        grossErrors.reset(time, false);
        allowsFusedUpdate = correction.isAtRest();
        Arrays.fill(outputCaps, Double.POSITIVE_INFINITY);
        Arrays.fill(prediction, Double.NaN);
        likelihood[KalmanLayout.LOG_DENSITIES] = 0;
        likelihood[KalmanLayout.VARIANCE_PRODUCT] = 1;
        stepper.smooth.reset();
    }

    @Override
    protected final void checkValue(int output, double value) {
        checkAgainstNoise(output, value);
    }

    @Override
    protected final boolean absorb(double from, double to, double[] values) {
        advance(stepper, from, to, moments, ADVICE);
        if (allowsFusedUpdate && settings[FIXED_STEP] > 0) grossErrors.catchUp(from);
        showRow(to);
        knownTotals.enforce(correction.listener);
        correction.predict(to);
        for (int j = 0; j < outputCount; j++) {
            if (!correction.isNeverNegative(j)) continue;
            outputCaps[j] = caps.ofOutput(j, predicted(j), to, to - periods.start(j));
            outputCaps[outputCount + j] = caps.ofPeopleIn(j);
        }
        boolean corrected = correction.apply(to, values, settings[KalmanLayout.PROCESS_NOISE] > 0);
        for (int i = belief.firstCounter; i < belief.size; i++) {
            if (!periods.staysOpen(belief.outputOf(i))) {
                moments[i] = 0;
                belief.covariance.clear(i);
            }
        }
        if (!Maths.areFinite(moments) || !Maths.areFinite(prediction)) {
            throw diverged(to, ADVICE);
        }
        belief.covariance.repair();
        knownTotals.enforce(correction.listener);
        allowsFusedUpdate = correction.isAtRest();
        return corrected;
    }

    @Override
    protected final void finishFusedUpdate(double[] values) {
        double product = likelihood[KalmanLayout.VARIANCE_PRODUCT];
        if (product > 1e-150 && product < 1e150) return;
        likelihood[KalmanLayout.LOG_DENSITIES] = logLikelihood();
        likelihood[KalmanLayout.VARIANCE_PRODUCT] = 1;
    }

    /** Lays the inputs as the row at a time shows them. */
    final void showRow(double time) {
        inputs.arriveAt(time, calendar);
    }

    /** Updates by the path that tells a listener of each correction. */
    final void update(double time, double[] values, CorrectionListener listener) {
        correction.listener = listener;
        try {
            updateUnfused(time, values);
        } finally {
            correction.listener = null;
        }
    }

    /** Goes back to an earlier copy of the state, where the caller may then revise the moments. */
    final void revisit(double[][] copy) {
        goBackTo(copy);
        allowsFusedUpdate = correction.isAtRest();
    }

    @Override
    protected final void writeEstimates(double[] estimates, double[] lower, double[] upper) {
        for (int i = 0; i < belief.firstCounter; i++) {
            band(moments[i], belief.covariance.deviation(i), belief.positive[i], lower, upper, i);
            estimates[i] = inOwnUnit(i, moments[i]);
            lower[i] = inOwnUnit(i, lower[i]);
            upper[i] = inOwnUnit(i, upper[i]);
        }
        computeDerived(time(), moments, derived, derivedGradient.values);
        for (int d = 0, at = belief.firstCounter; d < derived.length; d++, at++) {
            estimates[at] = derived[d];
            band(
                    derived[d],
                    Math.sqrt(derivedGradient.variance(d, belief.covariance)),
                    positiveDerived[d],
                    lower,
                    upper,
                    at);
        }
        caps.refresh();
        for (int compartment = 0; compartment < view.names.states().size(); compartment++) {
            int at = view.estimate(compartment);
            int state = view.stages(compartment)[0];
            upper[at] =
                    Math.max(estimates[at], Math.min(upper[at], Math.min(caps.ofState(state), belief.ceiling[state])));
        }
    }

    private double estimateEnd(int index, double z) {
        int at = view.estimate(index);
        double estimate = estimate(index);
        caps.refresh();
        double end;
        if (at < belief.firstCounter) {
            end = inOwnUnit(at, quantile(moments[at], belief.covariance.deviation(at), z, belief.positive[at]));
        } else {
            int d = at - belief.firstCounter;
            computeDerived(time(), moments, derived, derivedGradient.values);
            end = quantile(
                    derived[d], Math.sqrt(derivedGradient.variance(d, belief.covariance)), z, positiveDerived[d]);
        }
        if (z <= 0 || index >= view.names.states().size()) return end;
        int state = view.stages(index)[0];
        return Math.max(estimate, Math.min(end, Math.min(caps.ofState(state), belief.ceiling[state])));
    }

    private double inOwnUnit(int variable, double held) {
        return belief.natural(variable, Maths.clamp(held, belief.floor[variable], belief.ceiling[variable]));
    }

    private static void band(double mean, double deviation, boolean positive, double[] lower, double[] upper, int at) {
        if (positive) {
            LogScale.band(mean, deviation, lower, upper, at);
        } else {
            lower[at] = mean - LogScale.Z * deviation;
            upper[at] = mean + LogScale.Z * deviation;
        }
    }

    private static double quantile(double mean, double deviation, double z, boolean positive) {
        return positive ? LogScale.quantile(mean, deviation, z) : mean + z * deviation;
    }

    @Override
    protected final double ownEstimate(int index) {
        return index < stateCount ? moments[index] : super.ownEstimate(index);
    }

    @Override
    public final double lower(int index) {
        return lowerEnd(view.estimate(index));
    }

    @Override
    public final double upper(int index) {
        return upperEnd(view.estimate(index));
    }

    @Override
    public final double covariance(int first, int second) {
        double sum = 0;
        for (int k = 0; k < partsOf(first); k++) {
            for (int l = 0; l < partsOf(second); l++) {
                int i = part(first, k);
                int j = part(second, l);
                sum += belief.covariance.get(i, j) * (belief.naturalSlope(i) * belief.naturalSlope(j));
            }
        }
        return sum;
    }

    private int partsOf(int index) {
        return index < view.names.states().size() ? view.stages(index).length : 1;
    }

    private int part(int index, int stage) {
        return index < view.names.states().size()
                ? view.stages(index)[stage]
                : Objects.checkIndex(view.estimate(index), belief.firstCounter);
    }

    @Override
    public final boolean isSuspect(int output) {
        return grossErrors.isSuspect(output, time());
    }

    @Override
    public final double weight(int output) {
        return isSuspect(output) ? grossErrors.weight(output) : 1;
    }

    @Override
    public final double predicted(int output) {
        return prediction[KalmanLayout.predictedMean(output)];
    }

    @Override
    public final double predictedLower(int output) {
        return predictedEnd(output, -LogScale.Z);
    }

    @Override
    public final double predictedUpper(int output) {
        return cappedEnd(output, LogScale.Z);
    }

    private double cappedEnd(int output, double z) {
        double end = predictedEnd(output, z);
        if (!(end > Math.min(outputCaps[output], outputCaps[outputCount + output]))) return end;
        // The cap is on the true value, and leaves the noise around the prediction itself as wide as it is.
        double noiseAlone = MeasurementUpdate.quantile(
                layout.model.noises().get(output),
                prediction[KalmanLayout.noiseArgument(output)],
                predicted(output),
                0,
                z);
        double capped =
                Math.min(Math.min(end, outputCaps[outputCount + output]), Math.max(outputCaps[output], noiseAlone));
        return Math.max(predicted(output), caps.countsPeople(output) ? Math.floor(capped + 1e-6) : capped);
    }

    private double predictedEnd(int output, double z) {
        if (Double.isNaN(predicted(output))) return Double.NaN;
        double end = MeasurementUpdate.quantile(
                layout.model.noises().get(output),
                prediction[KalmanLayout.noiseArgument(output)],
                predicted(output),
                prediction[KalmanLayout.predictedVariance(output)],
                z);
        return correction.isNeverNegative(output) ? Math.max(0, end) : end;
    }

    @Override
    public final double logLikelihood() {
        return likelihood[KalmanLayout.LOG_DENSITIES] - 0.5 * Math.log(likelihood[KalmanLayout.VARIANCE_PRODUCT]);
    }
}
