package org.episcope.runtime.internal.kalman;

import java.util.Objects;
import java.util.function.DoubleSupplier;
import org.episcope.runtime.KalmanFilter;
import org.episcope.runtime.Noise;
import org.episcope.runtime.internal.model.ClassLayout;
import org.episcope.runtime.internal.model.TimeLayout;
import org.episcope.runtime.internal.numerics.Censoring;
import org.episcope.runtime.internal.numerics.Covariance;
import org.episcope.runtime.internal.numerics.LogScale;
import org.episcope.runtime.internal.numerics.Maths;
import org.episcope.runtime.internal.numerics.Reports;
import org.episcope.runtime.internal.numerics.SparsePattern;
import org.episcope.runtime.internal.numerics.StepBudget;
import org.episcope.runtime.internal.observer.AbstractObserver;
import org.episcope.runtime.internal.observer.PopulationLimits;
import org.episcope.runtime.internal.observer.Quantiles;
import org.episcope.runtime.internal.observer.Reciprocals;
import org.episcope.runtime.internal.observer.SamplePaths;
import org.episcope.runtime.internal.observer.Smoother;
import org.episcope.runtime.internal.observer.Surprises;
import org.episcope.runtime.internal.observer.TrackedValues;
import org.jspecify.annotations.Nullable;

/** The base of a generated {@code ekf} observer. {@link KalmanLayout} says what its variables are. */
public abstract class AbstractKalmanFilter extends AbstractObserver implements KalmanFilter {
    private static final double ACCURACY = 5e-5;

    /** The value that a snapshot of format 1 holds if the accuracy was left at its default. */
    private static final double FORMER_ACCURACY = 1e-6;

    private static final String ADVICE =
            "then try wider noise such as negbin, a smaller drift, or a finite range for what is tracked";

    /** The mean of the ordinary component, then the upper triangle of its covariance. */
    protected final double[] moments;

    /** The ordinary component's prediction of each output for the last row. */
    protected final double[] prediction;

    protected final double[] likelihood;

    final KalmanLayout filterLayout;
    final Mixture mixture;
    final MomentEquations equations;
    final Prediction timeUpdate;
    final KnownTotals knownTotals;
    final ImportationFloor importations;

    private final Variables variables;
    private final HypothesisPriors priors = new HypothesisPriors();
    private final Reading reading = new Reading();
    private final Outputs outputs;
    private final MeasurementUpdate measurementUpdate;
    private final InstantMap delays;
    private final PopulationCaps caps;
    private final OutputPredictions predictions;
    private final StateEstimates summaries;
    private final double[] priorMeans;
    private final double[] priorDeviations;

    /** Not null while the filter is simulating a sample path. */
    private @Nullable RandomPath path;

    /** Creates a filter with the given layouts. */
    @SuppressWarnings("this-escape") // The kernels keep the reference, and nothing calls them yet.
    protected AbstractKalmanFilter(ClassLayout layout, KalmanLayout filterLayout) {
        // Counts have only a few significant digits, so a loose tolerance is enough. A filter with only normal noise
        // gets a tight one, since it may be compared with exact solutions.
        super(layout, KalmanLayout.SETTINGS, isAllNormal(layout) ? 1e-9 : ACCURACY);
        this.filterLayout = filterLayout;
        Kernels kernels = new Generated();
        variables = new Variables(filterLayout, stateRanges);
        priorMeans = new double[variables.firstCounter];
        priorDeviations = new double[variables.firstCounter];
        Linearization dynamics = new Linearization(kernels, filterLayout);
        LogCoordinates coordinates = new LogCoordinates(variables);
        outputs = new Outputs(
                kernels,
                layout.outputs(),
                layout.model.noises(),
                precisions,
                filterLayout.sensitivity(),
                variables.size);
        measurementUpdate = new MeasurementUpdate(outputs, coordinates, variables.size);
        SuddenChanges changes =
                new SuddenChanges(variables, dynamics, coordinates, outputs.sensitivity, priorDeviations);
        mixture = new Mixture(variables, outputCount, priors, measurementUpdate, changes, coordinates);
        Covariance shape = mixture.ordinary().belief.covariance;
        InstantMap jumps =
                new InstantMap(shape, this::computeJumps, filterLayout.jumpJacobian(), layout.switches.jumps() > 0);
        SparsePattern delayJacobian = filterLayout.delayJacobian();
        delays = new InstantMap(shape, this::computeDelayPrior, delayJacobian, delayJacobian.size() > 0);
        equations = new MomentEquations(kernels, dynamics, jumps, variables, shape, clock, filterLayout.isUnrolled());
        knownTotals = new KnownTotals(totals, variables);
        importations = new ImportationFloor(variables, outputs);
        caps = new PopulationCaps(layout, filterLayout.people(), variables, kernels, outputs.sensitivity);
        predictions = new OutputPredictions(layout, outputs, caps);
        summaries = new StateEstimates(
                variables,
                mixture,
                kernels,
                caps,
                filterLayout,
                layout.derived().size());

        moments = store.changing("moments", mixture.ordinary().belief.moments);
        prediction = store.changing("prediction", predictions.moments[Hypothesis.ORDINARY.slot]);
        likelihood = store.changing("logLikelihood", new double[2]);
        timeUpdate = new Prediction(equations, discontinuities, moments.length, MOST_IMPLICIT);
        store.changing("step", timeUpdate.stepper.smooth.nextStep);
        store.addedChanging("outputCaps", predictions.limits, predictions::forgetLimits);
        store.addedChanging("visible", importations.recent, importations::forget);
        MixtureSnapshot.register(store, mixture, predictions);
        onChange(this::followParameters);

        capabilities.offer(
                Smoother.Factory.class,
                () -> new KalmanSmoother(
                        new Replayed(),
                        mixture,
                        new TransitionEquations(dynamics, jumps, variables, discontinuities),
                        coordinates,
                        knownTotals));
        capabilities.offer(StepBudget.class, timeUpdate.stepper.smooth.budget);
        capabilities.offer(Reciprocals.class, new Reciprocals(filterLayout.divisors()));
        capabilities.offer(SamplePaths.class, new Sampler(jumps));
        capabilities.offer(Surprises.Factory.class, () -> new RevisedHypotheses(mixture));
        capabilities.offer(PopulationLimits.class, new FilterLimits(layout, caps, predictions, mixture, clock));
        capabilities.offer(TrackedValues.class, new TrackedParameters(variables, mixture));
        capabilities.offer(Quantiles.class, new Quantiles() {
            @Override
            public double ofOutput(int output, double z) {
                return outputs.unit(output) * predictions.quantile(output, z);
            }

            @Override
            public double ofEstimate(int index, double z) {
                lower(index);
                return summaries.quantile(view, index, estimate(index), z);
            }
        });
    }

    private static boolean isAllNormal(ClassLayout layout) {
        return layout.model.noises().stream().allMatch(noise -> noise == Noise.NORMAL);
    }

    /** Hands the generated equations to the helpers. */
    private final class Generated implements Kernels {
        @Override
        public void linearization(double t, double[] x, double[] rates, double[] jacobian, double[] processNoise) {
            computeLinearization(t, x, rates, jacobian, processNoise);
        }

        @Override
        public void momentRates(double t, double[] y, double[] tracked, double[] rates) {
            computeMomentRates(t, y, tracked, rates);
        }

        @Override
        public void measurement(double t, double[] x, double[] values, double[] arguments, double[] sensitivity) {
            computeMeasurement(t, x, values, arguments, sensitivity);
        }

        @Override
        public void renewal(double t, double[] x, double[] rates) {
            computeRenewal(t, x, rates);
        }

        @Override
        public void derived(double t, double[] x, double[] derived, double[] gradient) {
            computeDerived(t, x, derived, gradient);
        }
    }

    /** Lets a smoother run this filter, and go back to its earlier states. */
    private final class Replayed implements KalmanSmoother.Filter {
        @Override
        public void update(double time, double[] lower, double[] upper) {
            AbstractKalmanFilter.this.update(time, lower, upper);
        }

        @Override
        public Runnable bookmark() {
            double[][] copy = store.copy();
            return () -> {
                goBackTo(copy);
                checkRest();
            };
        }

        @Override
        public double curvature() {
            return isAllNormal(layout) ? 0 : 1;
        }
    }

    /** Simulates a sample path, by replacing the filter's distribution with one random draw of zero variance. */
    private final class Sampler implements SamplePaths {
        private final InstantMap jumps;

        Sampler(InstantMap jumps) {
            this.jumps = jumps;
        }

        @Override
        public int begin(DoubleSupplier normals) {
            path = new RandomPath(
                    AbstractKalmanFilter.this::computePerturbedRates,
                    filterLayout.perturbedFlows(),
                    variables,
                    jumps,
                    knownTotals,
                    discontinuities,
                    normals);
            path.draw(mixture);
            clock.markRow(time(), true);
            goBackTo(store.copy());
            checkRest();
            return 1;
        }

        @Override
        public double estimate(int only, int index) {
            return AbstractKalmanFilter.this.estimate(index);
        }

        @Override
        public double output(int only, int output) {
            return outputs.unit(output) * prediction[KalmanLayout.predictedMean(output)];
        }

        @Override
        public double report(int only, int output) {
            return outputs.unit(output)
                    * predictions.quantile(output, Objects.requireNonNull(path).normal());
        }

        @Override
        public void end() {
            path = null;
        }
    }

    private void followParameters() {
        if (store.takeWasFormat1() && clock.accuracy() == FORMER_ACCURACY && !isAllNormal(layout))
            setAccuracy(ACCURACY);
        variables.readRanges(this, layout.observer.tracked());
        computePrior(startingValues, priorMeans, priorDeviations);
        caps.readStart(priorMeans, priorDeviations, totals);
        computeSettings(settings);
        priors.outliers = settings[KalmanLayout.OUTLIERS];
        priors.breaks = settings[KalmanLayout.BREAKS];
        boolean isPlain = filterLayout.isTextbook() || (isAllNormal(layout) && !hasProcessNoise());
        measurementUpdate.keepsNormalLinear = isPlain;
        measurementUpdate.isJoint = filterLayout.isTextbook() && !priors.isOn();
        checkRest();
    }

    private boolean hasProcessNoise() {
        return settings[KalmanLayout.PROCESS_NOISE] > 0;
    }

    private void checkRest() {
        allowsFusedUpdate = path == null && settings[FIXED_STEP] > 0 && mixture.isAtRest() && predictions.isSingle();
    }

    /** Computes the mean and the standard deviation of each state and tracked parameter at the start. */
    protected abstract void computePrior(double[] states, double[] means, double[] deviations);

    /** Computes the variables' rates of change, and the entries of their Jacobian and of the process noise. */
    protected abstract void computeLinearization(
            double t, double[] variables, double[] rates, double[] jacobian, double[] processNoise);

    /**
     * Computes the rates for a sample path, with each flow multiplied by a random factor. It also computes the variance
     * per unit time of each factor and of each variable.
     */
    protected abstract void computePerturbedRates(
            double t, double[] variables, double[] factors, double[] rates, double[] variances);

    /** Computes the outputs, the arguments of their noise, and the entries of their Jacobian. */
    protected abstract void computeMeasurement(
            double t, double[] variables, double[] outputs, double[] noiseArguments, double[] sensitivity);

    /** Computes the variables that the due jumps change, and the entries of the Jacobian of those changes. */
    protected void computeJumps(double t, double[] variables, double[] after, double[] jacobian) {}

    /** Computes each delay's states in equilibrium with its flow, and the entries of the Jacobian of those changes. */
    protected void computeDelayPrior(double t, double[] variables, double[] after, double[] jacobian) {}

    /**
     * Computes the rate at which each population gains people who can be counted again, such as by birth or loss of
     * immunity. A population's index is that of its first state.
     */
    protected void computeRenewal(double t, double[] variables, double[] rates) {}

    /** Computes the derived values, and the entries of their Jacobian. */
    protected void computeDerived(double t, double[] variables, double[] derived, double[] gradient) {}

    /**
     * Computes the rates of change of the mean and the covariance. The array {@code tracked} holds the tracked
     * parameters on their natural scale. A small generated filter overrides this with unrolled sums.
     */
    protected void computeMomentRates(double t, double[] moments, double[] tracked, double[] rates) {
        equations.byLoops(t, moments, rates);
    }

    @Override
    protected final void begin(double time, double[] states) {
        computePrior(states, priorMeans, priorDeviations);
        mixture.reset();
        Belief belief = mixture.ordinary().belief;
        belief.reset(variables, priorMeans, priorDeviations);
        knownTotals.condition(belief, priorDeviations);
        // When one delay feeds another, the second one gets its variance only in the second round.
        for (int round = 0; round < 2; round++) delays.applyToMoments(time, moments);
        predictions.reset();
        importations.reset(priorMeans, priorDeviations);
        likelihood[KalmanLayout.LOG_DENSITIES] = 0;
        likelihood[KalmanLayout.VARIANCE_PRODUCT] = 1;
        timeUpdate.stepper.smooth.reset();
        checkRest();
    }

    @Override
    protected final void checkValue(int output, double value) {
        checkAgainstNoise(output, value);
    }

    @Override
    protected final boolean absorb(double from, double to, double[] values) {
        if (to > from) beginDerivedCounts();
        double reached = path == null
                ? timeUpdate.advance(mixture, from, to, settings[FIXED_STEP])
                : path.advance(from, to, 1 / TimeLayout.days(layout.timeUnit()), moments);
        if (reached != to) throw diverged(reached, ADVICE);
        inputs.arriveAt(to, calendar);
        outputs.forget();
        for (Component component : mixture.components) {
            if (component.isAlive()) knownTotals.enforce(component.belief);
        }
        boolean isFinite = predictions.record(mixture, to, periods);
        boolean corrected = correct(from, to, values);
        for (Component component : mixture.components) {
            if (component.isAlive()) isFinite &= closeRow(component.belief, corrected);
        }
        if (!isFinite) throw diverged(to, ADVICE);
        checkRest();
        return corrected;
    }

    /**
     * Resets the counters that derived values use. This is done at the start of a period rather than at the end of the
     * previous one, because callers read the derived values after the update.
     */
    private void beginDerivedCounts() {
        for (int i = variables.size - 1; i >= variables.firstCounter && variables.outputOf(i) == outputCount; i--) {
            for (Component component : mixture.components) {
                if (component.isAlive()) component.belief.fix(i, 0);
            }
        }
    }

    /** Applies the measurement update for each value of a row in turn, and returns whether the row had any value. */
    private boolean correct(double from, double time, double[] values) {
        mixture.beginRow();
        importations.beginRow();
        boolean corrected = false;
        for (int j = 0; j < outputCount; j++) {
            if (Double.isNaN(values[j]) && !censored.has(j)) continue;
            reading.time = time;
            reading.period = time - (layout.isCount(j) ? periods.start(j) : from);
            reading.output = j;
            reading.low = Reports.cases(censored.low[j], outputs.unit(j));
            reading.high = Reports.cases(censored.high[j], outputs.unit(j));
            reading.value = censored.has(j)
                    ? Censoring.middle(reading.low, reading.high)
                    : Reports.cases(values[j], outputs.unit(j));
            likelihood[KalmanLayout.LOG_DENSITIES] += mixture.absorb(reading);
            importations.note(reading);
            corrected = true;
        }
        if (corrected) mixture.endRow();
        importations.endRow();
        return corrected;
    }

    /** Prepares a belief for the next period, and returns whether all its moments are finite. */
    private boolean closeRow(Belief belief, boolean corrected) {
        if (corrected && hasProcessNoise()) importations.apply(belief);
        for (int i = variables.firstCounter; i < variables.size; i++) {
            int output = variables.outputOf(i);
            if (output < outputCount && !periods.staysOpen(output)) belief.fix(i, 0);
        }
        if (!Maths.areFinite(belief.moments)) return false;
        belief.covariance.repair();
        knownTotals.enforce(belief);
        return true;
    }

    @Override
    protected final void finishFusedUpdate(double[] values) {
        double product = likelihood[KalmanLayout.VARIANCE_PRODUCT];
        if (product > 1e-150 && product < 1e150) return;
        likelihood[KalmanLayout.LOG_DENSITIES] = logLikelihood();
        likelihood[KalmanLayout.VARIANCE_PRODUCT] = 1;
    }

    @Override
    protected final void writeEstimates(double[] estimates, double[] lower, double[] upper) {
        summaries.write(time(), view, estimates, lower, upper);
    }

    @Override
    protected final double ownEstimate(int index) {
        return index < stateCount && mixture.isSingle() ? moments[index] : super.ownEstimate(index);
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
            for (int l = 0; l < partsOf(second); l++) sum += summaries.covariance(part(first, k), part(second, l));
        }
        return sum;
    }

    private int partsOf(int index) {
        return index < view.names.states().size() ? view.stages(index).length : 1;
    }

    private int part(int index, int stage) {
        return index < view.names.states().size()
                ? view.stages(index)[stage]
                : Objects.checkIndex(view.estimate(index), variables.firstCounter);
    }

    @Override
    public final boolean isSuspect(int output) {
        return mixture.surpriseProbability[output] > Surprises.SUSPECT;
    }

    @Override
    public final double weight(int output) {
        return 1 - mixture.badProbability[output];
    }

    @Override
    public final double predicted(int output) {
        return outputs.unit(output) * predictions.median(output);
    }

    @Override
    public final double predictedLower(int output) {
        return outputs.unit(output) * predictions.uncapped(output, -LogScale.Z);
    }

    @Override
    public final double predictedUpper(int output) {
        return outputs.unit(output) * predictions.quantile(output, LogScale.Z);
    }

    @Override
    public final double logLikelihood() {
        return likelihood[KalmanLayout.LOG_DENSITIES] - 0.5 * Math.log(likelihood[KalmanLayout.VARIANCE_PRODUCT]);
    }
}
