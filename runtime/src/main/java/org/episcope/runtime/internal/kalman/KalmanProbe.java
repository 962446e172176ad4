package org.episcope.runtime.internal.kalman;

import java.util.Arrays;
import org.episcope.runtime.KalmanFilter;

/** Shows tests and benchmarks the inside of a filter. The product never calls it. */
public final class KalmanProbe {
    private final AbstractKalmanFilter filter;

    /** Takes a generated filter. */
    public KalmanProbe(KalmanFilter filter) {
        this.filter = (AbstractKalmanFilter) filter;
    }

    /** Returns what its variables are. */
    public KalmanLayout layout() {
        return filter.filterLayout;
    }

    /** Returns its mean, followed by the upper triangle of its covariance. */
    public double[] moments() {
        return filter.belief.moments.clone();
    }

    /** Fills in the rates of change of such moments, and returns them. */
    public double[] momentRates(double t, double[] moments, double[] rates) {
        filter.equations.derivatives(t, moments, rates);
        return rates;
    }

    /** Fills in the outputs and the arguments of their noise, at some variables. */
    public void measure(double t, double[] variables, double[] outputs, double[] noiseArguments) {
        filter.computeMeasurement(
                t,
                variables,
                outputs,
                noiseArguments,
                new double[layout().sensitivity().size()]);
    }

    /** Moves a mean between two times with the filter's own steps, switches and jumps. */
    public void advance(double from, double to, double[] mean) {
        double[] moments = Arrays.copyOf(mean, filter.belief.moments.length);
        double[] sizes = filter.stepper.smooth.nextStep.clone();
        filter.stepper.smooth.reset();
        filter.stepper.advance(from, to, moments, 0);
        System.arraycopy(sizes, 0, filter.stepper.smooth.nextStep, 0, sizes.length);
        System.arraycopy(moments, 0, mean, 0, mean.length);
    }

    /** Has the largest member of each declared total take the rest of it, as the filter does at each row. */
    public void keepTotals(double[] mean) {
        double[] moments = filter.belief.moments;
        double[] kept = moments.clone();
        System.arraycopy(mean, 0, moments, 0, mean.length);
        filter.knownTotals.enforce(null);
        System.arraycopy(moments, 0, mean, 0, mean.length);
        System.arraycopy(kept, 0, moments, 0, kept.length);
    }

    /** Keeps it from ever stepping implicitly, to compare with. */
    public void keepExplicit() {
        filter.stepper.smooth.keepExplicit();
    }

    /** Returns whether it has had to raise an infected compartment, or its variance, to the least that it keeps. */
    public boolean hasFlooredInfected() {
        return filter.correction.outbreak.hasFlooredInfected;
    }
}
