package org.episcope.runtime.internal.kalman;

import org.episcope.runtime.internal.model.View;
import org.episcope.runtime.internal.numerics.Indices;
import org.episcope.runtime.internal.numerics.LogScale;
import org.episcope.runtime.internal.numerics.SparseMatrix;
import org.episcope.runtime.internal.observer.Reciprocals;

/**
 * The medians and the quantiles that a mixture gives the states, the tracked parameters and the derived values.
 * Positions are the filter's own, in which the derived values follow the tracked parameters.
 */
final class StateEstimates {
    private final Variables variables;
    private final Mixture mixture;
    private final Kernels kernels;
    private final PopulationCaps caps;
    private final MixtureQuantile quantile = new MixtureQuantile();
    private final boolean[] positive;
    private final int[] divisors;
    private final double[] derived;
    private final SparseMatrix derivedGradient;

    /**
     * The median and the standard deviation of each estimate under each component, on the scale on which it is held.
     */
    private final double[][] medians;

    private final double[][] deviations;

    StateEstimates(
            Variables variables,
            Mixture mixture,
            Kernels kernels,
            PopulationCaps caps,
            KalmanLayout layout,
            int derivedCount) {
        this.variables = variables;
        this.mixture = mixture;
        this.kernels = kernels;
        this.caps = caps;
        derived = new double[derivedCount];
        divisors = Indices.array(layout.divisors());
        positive = Indices.mask(layout.positiveDerived(), derivedCount);
        derivedGradient = new SparseMatrix(layout.derivedGradient(), derivedCount);
        medians = new double[Hypothesis.COUNT][variables.firstCounter + derivedCount];
        deviations = new double[Hypothesis.COUNT][variables.firstCounter + derivedCount];
    }

    /** Fills in the medians and the ends of the 95% intervals. */
    void write(double time, View view, double[] estimates, double[] lower, double[] upper) {
        read(time);
        if (mixture.isSingle()) {
            for (int at = 0; at < estimates.length; at++) writeOfSingle(at, estimates, lower, upper);
        } else {
            for (int at = 0; at < estimates.length; at++) {
                gather(at);
                estimates[at] = inOwnUnit(at, quantile.at(0));
                lower[at] = inOwnUnit(at, quantile.at(-LogScale.Z));
                upper[at] = inOwnUnit(at, quantile.at(LogScale.Z));
            }
            keepSums(view, estimates, lower, upper);
        }
        for (int d = 0; d < divisors.length; d++) {
            if (divisors[d] < 0) continue;
            int at = variables.firstCounter + d;
            int divisor = variables.firstCounter + divisors[d];
            double constant = derived[d] * derived[divisors[d]];
            double first = Reciprocals.of(constant, estimates[divisor], lower[divisor]);
            double second = Reciprocals.of(constant, estimates[divisor], upper[divisor]);
            estimates[at] = constant / estimates[divisor];
            lower[at] = Math.min(first, second);
            upper[at] = Math.max(first, second);
        }
        for (int compartment = 0; compartment < view.names.states().size(); compartment++) {
            int at = view.estimate(compartment);
            upper[at] = capped(view, compartment, estimates[at], upper[at]);
        }
    }

    /**
     * Returns an estimate's quantile at the normal score z. The index is the public one, which {@code view} translates.
     */
    double quantile(View view, int index, double estimate, double z) {
        int at = view.estimate(index);
        int d = at - variables.firstCounter;
        if (d >= 0 && d < divisors.length && divisors[d] >= 0) {
            double constant = derived[d] * derived[divisors[d]];
            gather(variables.firstCounter + divisors[d]);
            return Reciprocals.of(constant, quantile.at(0), quantile.at(constant > 0 ? -z : z));
        }
        gather(at);
        double end = inOwnUnit(at, quantile.at(z));
        if (z == 0) return estimate;
        if (z < 0) return Math.min(estimate, end);
        return index < view.names.states().size() ? capped(view, index, estimate, end) : Math.max(estimate, end);
    }

    /**
     * Returns the covariance of two states or tracked parameters in their own units, by the law of total covariance.
     */
    double covariance(int i, int j) {
        double meanOfFirst = mean(i);
        double meanOfSecond = mean(j);
        double sum = 0;
        for (Component component : mixture.components) {
            if (!component.isAlive()) continue;
            double[] mean = component.belief.moments;
            double slopes = variables.naturalSlope(i, mean[i]) * variables.naturalSlope(j, mean[j]);
            double apart =
                    (variables.natural(i, mean[i]) - meanOfFirst) * (variables.natural(j, mean[j]) - meanOfSecond);
            sum += component.weight() * (component.belief.covariance.get(i, j) * slopes + apart);
        }
        return sum;
    }

    private double mean(int variable) {
        double sum = 0;
        for (Component component : mixture.components) {
            if (component.isAlive())
                sum += component.weight() * variables.natural(variable, component.belief.moments[variable]);
        }
        return sum;
    }

    private void read(double time) {
        for (Component component : mixture.components) {
            if (!component.isAlive()) continue;
            Belief belief = component.belief;
            double[] median = medians[component.hypothesis.slot];
            double[] deviation = deviations[component.hypothesis.slot];
            for (int i = 0; i < variables.firstCounter; i++) {
                median[i] = belief.moments[i];
                deviation[i] = belief.covariance.deviation(i);
            }
            kernels.derived(time, belief.moments, derived, derivedGradient.values);
            for (int d = 0, at = variables.firstCounter; d < derived.length; d++, at++) {
                median[at] = derived[d];
                deviation[at] = Math.sqrt(derivedGradient.variance(d, belief.covariance));
            }
        }
        caps.refresh(mixture);
    }

    private boolean isPositive(int at) {
        return at < variables.firstCounter ? variables.positive[at] : positive[at - variables.firstCounter];
    }

    private void writeOfSingle(int at, double[] estimates, double[] lower, double[] upper) {
        double median = medians[Hypothesis.ORDINARY.slot][at];
        double deviation = deviations[Hypothesis.ORDINARY.slot][at];
        if (isPositive(at)) {
            LogScale.interval(median, deviation, lower, upper, at);
        } else {
            lower[at] = median - LogScale.Z * deviation;
            upper[at] = median + LogScale.Z * deviation;
        }
        estimates[at] = at < variables.firstCounter ? inOwnUnit(at, median) : median;
        lower[at] = inOwnUnit(at, lower[at]);
        upper[at] = inOwnUnit(at, upper[at]);
    }

    private void gather(int at) {
        quantile.clear();
        for (Component component : mixture.components) {
            if (!component.isAlive()) continue;
            double median = medians[component.hypothesis.slot][at];
            double deviation = deviations[component.hypothesis.slot][at];
            // A sudden change is multiplicative, so however uncertain it is, its interval should not reach 0.
            double unit = component == mixture.ordinary()
                    ? LogScale.quantileUnit(median, deviation)
                    : LogScale.unit(median, deviation * deviation);
            if (!isPositive(at)) unit = MixtureQuantile.LINEAR;
            quantile.add(component.weight(), median, unit, deviation, deviation);
        }
    }

    private double inOwnUnit(int at, double held) {
        if (at < variables.firstCounter) return variables.natural(at, variables.clamp(at, held));
        return isPositive(at) ? Math.max(0, held) : held;
    }

    private double capped(View view, int compartment, double estimate, double end) {
        int state = view.stages(compartment)[0];
        return Math.max(estimate, Math.min(end, Math.min(caps.ofState(state), variables.ceiling[state])));
    }

    /**
     * Adjusts the medians so that they satisfy each conserved sum, since medians do not add up as means do. Every
     * compartment of a sum moves the same fraction of the way to one limit of its interval, until the sum equals its
     * weighted mean over the components.
     */
    private void keepSums(View view, double[] estimates, double[] lower, double[] upper) {
        for (int[] members : variables.conserved) {
            if (members[members.length - 1] >= variables.firstCounter) continue;
            double lacking = 0;
            for (int i : members) lacking += mean(i) - (view.shownAt(i) < 0 ? 0 : estimates[view.shownAt(i)]);
            double[] ends = lacking > 0 ? upper : lower;
            double room = 0;
            for (int i : members) room += view.shownAt(i) < 0 ? 0 : ends[view.shownAt(i)] - estimates[view.shownAt(i)];
            double part = room == 0 ? 0 : Math.min(1, lacking / room);
            for (int i : members) {
                int at = view.shownAt(i);
                if (at >= 0) estimates[at] += part * (ends[at] - estimates[at]);
            }
        }
    }
}
