package org.episcope.runtime.internal.particle;

import java.util.Arrays;
import java.util.Objects;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;
import org.episcope.runtime.EstimationException;
import org.episcope.runtime.Noise;
import org.episcope.runtime.ParticleFilter;
import org.episcope.runtime.internal.model.ClassLayout;
import org.episcope.runtime.internal.numerics.Indices;
import org.episcope.runtime.internal.numerics.LogScale;
import org.episcope.runtime.internal.numerics.Maths;
import org.episcope.runtime.internal.numerics.Special;
import org.episcope.runtime.internal.observer.AbstractObserver;
import org.episcope.runtime.internal.observer.Quantiles;
import org.episcope.runtime.internal.observer.SamplePaths;
import org.episcope.runtime.internal.observer.Smoother;
import org.episcope.runtime.internal.observer.TrackedValues;

/**
 * The base of a generated {@code particle} observer: the bootstrap filter of Gordon, Salmond and Smith (1993). The
 * particles are stored as one array, or column, per variable; {@link ParticleLayout} lists the columns. An update
 * resamples into a second set of columns, propagates and weights those, and only then swaps the two sets, so a failed
 * update changes nothing.
 *
 * <p>A kernel that takes columns works on the particles from {@code from} up to {@code to}. Several threads may run it
 * at once, each with its own {@code workspace}.
 */
public abstract class AbstractParticleFilter extends AbstractObserver
        implements ParticleFilter, Quantiles, TrackedValues {
    private static final double FEWEST_EFFECTIVE = 10;

    /**
     * A value is unexplained if its best log-density over the particles is this far below that of a perfect match. For
     * normal noise, that means 5 standard deviations from every particle.
     */
    private static final double UNEXPLAINED = 12.5;

    /** The offsets in {@link #progress}. Each pass over the particles has random streams of its own. */
    private static final int PASSES = 0;

    private static final int LOG_LIKELIHOOD = 1;
    private static final int EFFECTIVE = 2;
    private static final int COLLAPSED_AT = 3;

    /**
     * The numbers of the random streams that belong to no block of particles. The simulated reports of output j use the
     * stream {@code REPORTS - j}.
     */
    private static final int RESAMPLING = -1;

    private static final int REPORTS = -2;

    final ParticleLayout own;
    double[][] moves = {};
    int[] ancestors = {};

    private final double[] progress;
    private final int firstCounter;
    private final int firstOutput;
    private final int moveCount;
    private final int compartmentStates;
    private final int[] counterOutputs;
    private final int[] infected;
    private final int[] delayed;
    private final InitialDistribution prior;
    private final Propagation propagation;
    private final ReportDensity density = new ReportDensity();
    private final Draws draws = new Draws();
    private double[][] now = {};
    private double[][] next = {};

    /**
     * Whether the particles have been drawn. They are drawn lazily, since each change of a parameter restarts the
     * filter.
     */
    private boolean isDrawn;

    /** Creates a filter with the given layouts. */
    @SuppressWarnings("this-escape") // The helpers keep the reference, and call nothing yet.
    protected AbstractParticleFilter(ClassLayout layout, ParticleLayout own) {
        super(layout, ParticleLayout.FIXED_HAZARDS + ParticleLayout.MOST_TABLES, 1e-6);
        this.own = own;
        counterOutputs = Indices.array(own.counterOutputs());
        infected = Indices.array(own.infected());
        delayed = Indices.array(own.delayed());
        compartmentStates = IntStream.range(0, view.names.states().size())
                .map(i -> view.stages(i).length)
                .sum();
        firstCounter = stateCount + layout.observer.tracked().size();
        firstOutput = firstCounter + counterOutputs.length;

        prior = new InitialDistribution(own, stateCount, firstCounter, totals);
        Mover mover = new Mover(this, own, layout.flows(), prior);
        moveCount = Math.max(mover.secondary.columns(), layout.estimates().size() - stateCount);
        propagation = new Propagation(
                this, mover, new FastestRate(this, own, firstOutput), discontinuities, settings, workspace.length);
        progress = store.changing("progress", new double[4]);
        store.setting("stream", propagation.stream);
        store.added("particles", this::pack, this::unpack);
        onChange(() ->
                computePrior(startingValues, prior.means, prior.deviations, prior.lowest, prior.highest, prior.drifts));
        capabilities.offer(Smoother.Factory.class, () -> new ParticleSmoother(this, store));
        capabilities.offer(Quantiles.class, this);
        capabilities.offer(SamplePaths.class, new Sampler());
        capabilities.offer(TrackedValues.class, this);
    }

    /**
     * Computes the prior mean, standard deviation and range of each state and tracked parameter, on the scale on which
     * it is stored. The entry of {@code drifts} is 0 for a tracked parameter without drift.
     */
    protected abstract void computePrior(
            double[] states, double[] means, double[] deviations, double[] lowest, double[] highest, double[] drifts);

    /**
     * Fills in the moves for a step centred on time t. For a flow whose amount is still to be drawn, it stores the
     * hazard, or the rate if the flow is an inflow.
     */
    protected void computeHazards(
            double t, double step, int from, int to, double[][] variables, double[][] moves, double[] workspace) {}

    /** Stores in {@code moves} the amount that each due jump would move. */
    protected void computeJumpAmounts(
            double t, int from, int to, double[][] variables, double[][] moves, double[] workspace) {}

    /** Adds the moves to the variables. */
    protected void computeMoves(int from, int to, double[][] variables, double[][] moves, double[] workspace) {}

    /** Computes the absolute values of the entries of the Jacobian at one particle. */
    protected void computeSlopes(double t, double[] particle, double[] slopes) {}

    /** Computes the states of each delay, in equilibrium with its flow. */
    protected void computeDelays(double t, int from, int to, double[][] variables, double[] workspace) {}

    /** Computes the columns of the outputs and of their noise. */
    protected void computeOutputs(double t, int from, int to, double[][] variables, double[] workspace) {}

    /** Computes the tracked parameters in their own units, and then the derived values. */
    protected void computeDerived(
            double t, int from, int to, double[][] variables, double[][] derived, double[] workspace) {}

    /** Computes the stored-scale value that each tracked parameter would have if it became factor * value + offset. */
    protected void computeChanged(
            double factor,
            double offset,
            int from,
            int to,
            double[][] variables,
            double[][] held,
            double[] workspace) {}

    @Override
    protected final void begin(double time, double[] states) {
        makeRoom((int) Math.rint(settings[ParticleLayout.PARTICLES]));
        Arrays.fill(progress, 0);
        progress[EFFECTIVE] = ancestors.length;
        progress[COLLAPSED_AT] = Double.NaN;
        isDrawn = false;
    }

    /**
     * Uses each particle as a sample path. Rows without data keep the weights equal, so resampling then leaves every
     * particle at its own index.
     */
    private final class Sampler implements SamplePaths {
        private final Draws reports = new Draws();

        @Override
        public int begin(DoubleSupplier normals) {
            long stream = Double.doubleToLongBits(normals.getAsDouble());
            setStream(stream);
            reports.start(stream, 0, REPORTS);
            return ancestors.length;
        }

        @Override
        public double estimate(int path, int index) {
            if (view.estimate(index) >= stateCount) computeDerived(time(), path, path + 1, now, moves, workspace);
            return column(view.estimate(index))[path];
        }

        @Override
        public double output(int path, int output) {
            return now[firstOutput + output][path];
        }

        @Override
        public double report(int path, int output) {
            return reports.report(
                    noise(output),
                    output(path, output),
                    now[firstOutput + outputCount + output][path],
                    precisions[output]);
        }

        @Override
        public void end() {}
    }

    private void makeRoom(int particles) {
        if (particles == ancestors.length) return;
        now = new double[firstOutput + 2 * outputCount + 2][particles];
        next = new double[now.length][particles];
        moves = new double[moveCount][particles];
        ancestors = new int[particles];
    }

    private Draws stream(int part) {
        return draws.start(propagation.seed(), progress[PASSES], part);
    }

    /** Returns the weights, and first draws the initial particles if that has not been done. */
    final double[] weights() {
        double[] weights = now[now.length - 1];
        if (isDrawn) return weights;
        isDrawn = true;
        prior.fill(now, stream(0));
        // When one delay feeds another, the second one reaches equilibrium a round later.
        for (int round = 0; round < stateCount - compartmentStates; round++)
            computeDelays(time(), 0, weights.length, now, workspace);
        for (int i : delayed) {
            for (int p = 0; p < weights.length; p++) now[i][p] = draws.poisson(now[i][p]);
        }
        for (int p = 0; p < weights.length; p++) now[now.length - 2][p] = p;
        Arrays.fill(weights, 1);
        return weights;
    }

    @Override
    protected final void checkValue(int output, double value) {
        checkAgainstNoise(output, value);
    }

    @Override
    protected final boolean absorb(double from, double to, double[] values) {
        boolean isFirst = progress[PASSES] == 0;
        Weighted.resample(weights(), stream(RESAMPLING).uniform(), ancestors);
        isDrawn = !isFirst;
        inherit(from, to);
        progress[PASSES] = propagation.advance(from, to, next, progress[PASSES] + 1);
        inputs.arriveAt(to, calendar);
        computeOutputs(to, 0, ancestors.length, next, workspace);
        for (int i = 0; i < firstOutput; i++) {
            if (Maths.firstNotFinite(next[i], ancestors.length) >= 0)
                throw diverged(
                        to,
                        "check for a rate that divides by a compartment, since any compartment can become empty in a stochastic model");
        }
        boolean isCorrected = weigh(to, values);
        double[][] before = now;
        now = next;
        next = before;
        isDrawn = true;
        return isCorrected;
    }

    private void inherit(double from, double to) {
        for (int i = 0; i < now.length - 1; i++) {
            if (i >= firstOutput && i < now.length - 2) continue;
            double[] parents = now[i];
            double[] offspring = next[i];
            if (i >= firstCounter && i < firstOutput && beginsPeriod(counterOutputs[i - firstCounter], from, to)) {
                Arrays.fill(offspring, 0);
            } else {
                for (int p = 0; p < offspring.length; p++) offspring[p] = parents[ancestors[p]];
            }
        }

        for (int i = stateCount; i < firstCounter; i++) {
            if (prior.drifts[i] == 0) prior.spread(i, next[i], ancestors, draws);
        }
    }

    private boolean beginsPeriod(int output, double from, double to) {
        return output == outputCount ? to > from : periods.start(output) == from;
    }

    private boolean weigh(double time, double[] values) {
        double[] weights = next[next.length - 1];
        Arrays.fill(weights, 0);
        boolean isCorrected = false;
        boolean isExplained = true;
        for (int j = 0; j < outputCount; j++) {
            if (Double.isNaN(values[j]) && !censored.has(j)) continue;
            isCorrected = true;
            double shortfall = censored.has(j)
                    ? density.weighRange(
                            noise(j),
                            censored.low[j],
                            censored.high[j],
                            precisions[j],
                            next[firstOutput + j],
                            next[firstOutput + outputCount + j],
                            weights)
                    : density.weigh(
                            noise(j),
                            values[j],
                            layout.isCount(j) ? 0.5 : 0,
                            precisions[j],
                            next[firstOutput + j],
                            next[firstOutput + outputCount + j],
                            weights);
            isExplained &= shortfall <= UNEXPLAINED;
        }
        double best = Double.NEGATIVE_INFINITY;
        for (double weight : weights) best = Maths.max(best, weight);
        if (best == Double.NEGATIVE_INFINITY) {
            throw new EstimationException(
                    time,
                    "no particle of observer " + layout.observer() + " can explain the row at t = " + Maths.show(time)
                            + ". Check its values. If the infection can come back after dying out, add a small inflow of it; or try more `particles`, or a wider `sd` on the initial estimates");
        }
        if (!Double.isFinite(best)) throw diverged(time, "an output or its noise is undefined");
        double sum = 0;
        for (int p = 0; p < weights.length; p++) {
            weights[p] = Math.exp(weights[p] - best);
            sum += weights[p];
        }
        progress[LOG_LIKELIHOOD] += best + Math.log(sum / weights.length);
        progress[EFFECTIVE] = isExplained ? Weighted.effective(weights) : 0;
        // Repeated resampling can leave all particles descended from a few initial ones, even if no single row has a
        // low effective sample size. A variable with little process noise then has few distinct values, so check its
        // lineages too.
        for (int i = 0; i < firstCounter && isCorrected; i++) {
            double effective = prior.deviations[i] > 0
                    ? Weighted.effectiveLineages(next[i], weights, next[next.length - 2])
                    : Double.NaN;
            // Demographic noise keeps diversifying numbers of people, so they need only half as many lineages.
            if (effective < Math.min(FEWEST_EFFECTIVE / (prior.isWhole[i] ? 2 : 1), progress[EFFECTIVE]))
                progress[EFFECTIVE] = effective;
        }
        if (progress[EFFECTIVE] < FEWEST_EFFECTIVE && !hasCollapsed()) progress[COLLAPSED_AT] = time;
        return isCorrected;
    }

    private Noise noise(int output) {
        return layout.model.noises().get(output);
    }

    final boolean hasCollapsed() {
        return !Double.isNaN(progress[COLLAPSED_AT]);
    }

    /**
     * Returns the columns concatenated. Before the first row it is empty, since the initial particles can be redrawn.
     */
    final double[] pack() {
        int n = progress[PASSES] == 0 ? 0 : ancestors.length;
        double[] packed = new double[now.length * n];
        for (int i = 0; i < now.length; i++) System.arraycopy(now[i], 0, packed, i * n, n);
        return packed;
    }

    private void unpack(double[] packed) {
        int n = packed.length / now.length;
        isDrawn = n > 0;
        if (isDrawn) makeRoom(n);
        for (int i = 0; i < now.length; i++) System.arraycopy(packed, i * n, now[i], 0, n);
    }

    final void revisit(double[][] copy, double[] particles) {
        goBackTo(copy);
        unpack(particles);
    }

    @Override
    protected final void writeEstimates(double[] estimates, double[] lower, double[] upper) {
        double[] weights = weights();
        computeDerived(time(), 0, weights.length, now, moves, workspace);
        for (int i = 0; i < estimates.length; i++) {
            estimates[i] = inRange(i, Weighted.mean(column(i), weights));
            // Where nearly all particles agree, the few others can carry the mean past a quantile.
            lower[i] = hasCollapsed() ? Double.NaN : Math.min(estimates[i], inRange(i, quantile(i, -LogScale.Z)));
            upper[i] = hasCollapsed() ? Double.NaN : Math.max(estimates[i], inRange(i, quantile(i, LogScale.Z)));
        }
    }

    private double[] column(int estimate) {
        return estimate < stateCount ? now[estimate] : moves[estimate - stateCount];
    }

    private double inRange(int estimate, double value) {
        return estimate < stateCount ? stateRanges.clamp(estimate, value) : value;
    }

    /**
     * Returns a weighted quantile. It uses the second set of columns as scratch space, as they are free between
     * updates.
     */
    private double quantile(int estimate, double z) {
        System.arraycopy(column(estimate), 0, next[0], 0, ancestors.length);
        System.arraycopy(weights(), 0, next[1], 0, ancestors.length);
        return Weighted.quantile(next[0], next[1], Special.normalBelow(z));
    }

    @Override
    public final double ofEstimate(int index, double z) {
        computeDerived(time(), 0, weights().length, now, moves, workspace);
        return quantile(view.estimate(index), z);
    }

    /** Returns a predictive quantile from one simulated report per particle. Repeated calls use the same draws. */
    @Override
    public final double ofOutput(int output, double z) {
        if (progress[PASSES] == 0) return Double.NaN;
        Noise noise = noise(output);
        stream(REPORTS - output);
        for (int p = 0; p < ancestors.length; p++)
            next[0][p] = draws.report(
                    noise,
                    now[firstOutput + output][p],
                    now[firstOutput + outputCount + output][p],
                    precisions[output]);
        Arrays.fill(next[1], 1);
        return Weighted.quantile(next[0], next[1], Special.normalBelow(z));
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
    public final double predicted(int output) {
        Arrays.fill(next[1], 1);
        return progress[PASSES] == 0
                ? Double.NaN
                : Weighted.mean(now[firstOutput + Objects.checkIndex(output, outputCount)], next[1]);
    }

    @Override
    public final double predictedLower(int output) {
        return progress[COLLAPSED_AT] < time() ? Double.NaN : ofOutput(output, -LogScale.Z);
    }

    @Override
    public final double predictedUpper(int output) {
        return progress[COLLAPSED_AT] < time() ? Double.NaN : ofOutput(output, LogScale.Z);
    }

    @Override
    public final double logLikelihood() {
        return progress[LOG_LIKELIHOOD];
    }

    @Override
    public final void scale(int tracked, double factor) {
        change(tracked, factor, 0);
    }

    @Override
    public final void fix(int tracked, double value) {
        change(tracked, 0, value);
    }

    private void change(int tracked, double factor, double offset) {
        int i = stateCount + tracked;
        computeChanged(factor, offset, 0, weights().length, now, moves, workspace);
        for (int p = 0; p < ancestors.length; p++)
            now[i][p] = Maths.clamp(moves[tracked][p], prior.lowest[i], prior.highest[i]);
        goBackTo(store.copy());
    }

    @Override
    public final void setStream(long stream) {
        propagation.stream[0] = (double) (stream >> 32);
        propagation.stream[1] = (int) stream;
        initialize();
    }

    @Override
    public final double statistic(Statistic statistic) {
        if (statistic != Statistic.EXTINCT)
            return progress[statistic == Statistic.COLLAPSED_AT ? COLLAPSED_AT : EFFECTIVE];
        if (infected.length == 0) return Double.NaN;
        double[] weights = weights();
        Arrays.fill(next[0], 1);
        for (int i : infected) {
            for (int p = 0; p < weights.length; p++) next[0][p] = now[i][p] > 0 ? 0 : next[0][p];
        }
        return Maths.clamp(Weighted.mean(next[0], weights), 0, 1);
    }
}
