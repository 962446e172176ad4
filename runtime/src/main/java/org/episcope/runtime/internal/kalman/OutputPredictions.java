package org.episcope.runtime.internal.kalman;

import java.util.Arrays;
import org.episcope.runtime.Noise;
import org.episcope.runtime.internal.model.ClassLayout;
import org.episcope.runtime.internal.numerics.BetaBinomial;
import org.episcope.runtime.internal.numerics.CountDistribution;
import org.episcope.runtime.internal.numerics.LogScale;
import org.episcope.runtime.internal.numerics.Maths;
import org.episcope.runtime.internal.numerics.Reports;
import org.episcope.runtime.internal.numerics.Special;
import org.episcope.runtime.internal.observer.CountPeriods;

/** The mixture's one-step-ahead prediction of each output for the last row, assuming that the report is ordinary. */
final class OutputPredictions {
    /**
     * For each component, the mean, variance and noise argument of each output; see {@link KalmanLayout#predictedMean}.
     */
    final double[][] moments;

    /** The components' weights before the row. */
    final double[] weights = new double[Hypothesis.COUNT];

    /** An upper limit on each output's true value, followed by an upper limit on each output's reported value. */
    final double[] limits;

    private final Outputs outputs;
    private final PopulationCaps caps;
    private final boolean[] isNeverNegative;
    private final MixtureQuantile mixed = new MixtureQuantile();

    OutputPredictions(ClassLayout names, Outputs outputs, PopulationCaps caps) {
        this.outputs = outputs;
        this.caps = caps;
        moments = new double[Hypothesis.COUNT][KalmanLayout.predictedMean(outputs.count)];
        limits = new double[2 * outputs.count];
        isNeverNegative = new boolean[outputs.count];
        for (int j = 0; j < outputs.count; j++)
            isNeverNegative[j] = names.isCount(j) || outputs.noises[j] != Noise.NORMAL;
    }

    /** Forgets the last row. */
    void reset() {
        Arrays.fill(moments[Hypothesis.ORDINARY.slot], Double.NaN);
        forgetLimits();
        keepOrdinaryAlone();
    }

    void forgetLimits() {
        Arrays.fill(limits, Double.POSITIVE_INFINITY);
    }

    void keepOrdinaryAlone() {
        Arrays.fill(weights, 0);
        weights[Hypothesis.ORDINARY.slot] = 1;
    }

    /** Returns whether the ordinary component made the whole prediction. */
    boolean isSingle() {
        for (int slot = 1; slot < weights.length; slot++) {
            if (weights[slot] > 0) return false;
        }
        return true;
    }

    /** Records the predictions for a row, and returns whether they are all finite. */
    boolean record(Mixture mixture, double time, CountPeriods periods) {
        boolean areFinite = true;
        Arrays.fill(limits, 0);
        for (int slot = weights.length - 1; slot >= 0; slot--) {
            Component component = mixture.components[slot];
            weights[slot] = component.isAlive() ? component.weight() : 0;
            if (!component.isAlive()) continue;
            outputs.evaluate(time, component.belief.moments);
            for (int j = 0; j < outputs.count; j++) record(component.belief, moments[slot], j, time, periods);
            areFinite &= Maths.areFinite(moments[slot]);
        }
        return areFinite;
    }

    private void record(Belief belief, double[] own, int j, double time, CountPeriods periods) {
        double mean = isNeverNegative[j] ? Math.max(0, outputs.values[j]) : outputs.values[j];
        own[KalmanLayout.predictedMean(j)] = mean;
        own[KalmanLayout.predictedVariance(j)] = outputs.sensitivity.variance(j, belief.covariance);
        own[KalmanLayout.noiseArgument(j)] = outputs.arguments[j];
        double most = Double.POSITIVE_INFINITY;
        double mostNamed = Double.POSITIVE_INFINITY;
        if (isNeverNegative[j]) {
            most = caps.ofOutput(belief, j, mean, time, time - periods.start(j));
            mostNamed = caps.ofPeopleIn(j);
        }
        limits[j] = Math.max(limits[j], most);
        limits[outputs.count + j] = Math.max(limits[outputs.count + j], mostNamed);
    }

    /** Returns the median of an output's true value. */
    double median(int output) {
        if (isSingle()) return moments[Hypothesis.ORDINARY.slot][KalmanLayout.predictedMean(output)];
        mixed.clear();
        for (int slot = 0; slot < weights.length; slot++) {
            if (weights[slot] == 0) continue;
            double mean = moments[slot][KalmanLayout.predictedMean(output)];
            double variance = moments[slot][KalmanLayout.predictedVariance(output)];
            double unit = isNeverNegative[output] ? LogScale.unit(mean, variance) : MixtureQuantile.LINEAR;
            mixed.add(weights[slot], mean, unit, Math.sqrt(variance), Math.sqrt(variance));
        }
        return isNeverNegative[output] ? Math.max(0, mixed.at(0)) : mixed.at(0);
    }

    /** Returns the amount that one case adds to an output. The predictions here are in numbers of cases. */
    double unit(int output) {
        return outputs.unit(output);
    }

    /** Returns the variance of the reporting noise in the last row, for a given true value of the output. */
    double noiseVariance(int output, double value) {
        return Reports.variance(outputs.noises[output], value, noiseArgument(output), outputs.precisions[output]);
    }

    /** Returns the argument of an output's noise under the component with the largest weight. */
    private double noiseArgument(int output) {
        int heaviest = 0;
        for (int slot = 1; slot < weights.length; slot++)
            heaviest = weights[slot] > weights[heaviest] ? slot : heaviest;
        return moments[heaviest][KalmanLayout.noiseArgument(output)];
    }

    /** Returns the predictive quantile of the report at the normal score z, limited by the population's size. */
    double quantile(int output, double z) {
        return z > 0 ? capped(output, z) : Math.min(uncapped(output, z), capped(output, 0));
    }

    private double capped(int output, double z) {
        double end = uncapped(output, z);
        double mostNamed = limits[outputs.count + output];
        if (!(end > Math.min(limits[output], mostNamed))) return end;
        // The cap applies to the true value, so it must not make the interval narrower than the reporting noise alone.
        double median = median(output);
        double noiseAlone = ofReport(output, noiseArgument(output), median, 0, z);
        double capped = Math.min(Math.min(end, mostNamed), Math.max(limits[output], noiseAlone));
        return Math.max(median, Reading.isDiscrete(outputs.noises[output]) ? Math.floor(capped + 1e-6) : capped);
    }

    /** Returns the predictive quantile of the report at the normal score z, ignoring the population's size. */
    double uncapped(int output, double z) {
        if (isSingle()) return ofComponent(Hypothesis.ORDINARY.slot, output, z);
        Noise noise = outputs.noises[output];
        mixed.clear();
        for (int slot = 0; slot < weights.length; slot++) {
            if (weights[slot] == 0) continue;
            // Approximate each component by a distribution with the same median and 95% interval.
            double median = ofComponent(slot, output, 0);
            double low = ofComponent(slot, output, -LogScale.Z) - median;
            double high = ofComponent(slot, output, LogScale.Z) - median;
            double unit = MixtureQuantile.LINEAR;
            if (noise != Noise.NORMAL) {
                unit = median + (Reading.isDiscrete(noise) ? 1 : 1e-3 * high + Double.MIN_NORMAL);
                low = unit * Maths.log1p(low / unit);
                high = unit * Maths.log1p(high / unit);
            }
            mixed.add(weights[slot], median, unit, -low / LogScale.Z, high / LogScale.Z);
        }
        double end = isNeverNegative[output] ? Math.max(0, mixed.at(z)) : mixed.at(z);
        if (Reports.hasTrials(noise)) end = Math.min(end, noiseArgument(output));
        return Reading.isDiscrete(noise) ? Math.rint(end) : end;
    }

    private double ofComponent(int slot, int output, double z) {
        double[] own = moments[slot];
        double mean = own[KalmanLayout.predictedMean(output)];
        if (Double.isNaN(mean)) return Double.NaN;
        double argument = own[KalmanLayout.noiseArgument(output)];
        double end = ofReport(output, argument, mean, own[KalmanLayout.predictedVariance(output)], z);
        return isNeverNegative[output] ? Math.max(0, end) : end;
    }

    /** Returns a quantile of a report, given the median and the variance of the output's true value. */
    private double ofReport(int output, double argument, double mean, double variance, double z) {
        Noise noise = outputs.noises[output];
        if (noise == Noise.NORMAL) return mean + z * Math.sqrt(variance + argument * argument);
        if (noise == Noise.LOGNORMAL) {
            double unit = LogScale.unit(mean, variance);
            return mean + unit * Maths.expm1(z * Math.sqrt(variance + argument * argument * mean * mean) / unit);
        }
        // The reporting noise and the uncertainty of the mean are added in quadrature, on the scale of log(count + 1).
        if (Reports.hasTrials(noise) && argument == 0) return 0;
        double least = Math.max(mean, ScalarUpdate.LEAST_COUNT);
        double own = noise == Noise.BETABINOMIAL
                ? BetaBinomial.quantile(argument, least, outputs.precisions[output], Special.normalBelow(z))
                : CountDistribution.quantile(least, least * least * Reading.dispersion(noise, argument), z);
        double unit = LogScale.unit(mean + 1, variance);
        double scatter = Maths.log1p((own - mean) / unit);
        // The squares keep their signs, because a skewed distribution's quantile near the median can lie on the other
        // side of the mean.
        double squares = (Math.abs(z) < LogScale.Z ? scatter * Math.abs(scatter) : Math.copySign(scatter * scatter, z))
                + z * Math.abs(z) * variance / (unit * unit);
        double end = Math.rint(mean + unit * Maths.expm1(Math.copySign(Math.sqrt(Math.abs(squares)), squares)));
        return Reports.hasTrials(noise) ? Math.min(end, Math.rint(argument)) : end;
    }
}
