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

    /** Returns the mean of its ordinary component, followed by the upper triangle of the covariance. */
    public double[] moments() {
        return filter.moments.clone();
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
        double[] moments = Arrays.copyOf(mean, filter.moments.length);
        double[] sizes = filter.timeUpdate.stepper.smooth.nextStep.clone();
        filter.timeUpdate.stepper.smooth.reset();
        filter.timeUpdate.stepper.advance(from, to, moments, 0);
        System.arraycopy(sizes, 0, filter.timeUpdate.stepper.smooth.nextStep, 0, sizes.length);
        System.arraycopy(moments, 0, mean, 0, mean.length);
    }

    /** Brings a mean to the declared totals, as the filter does at each row. */
    public void keepTotals(double[] mean) {
        double[] moments = filter.moments;
        double[] kept = moments.clone();
        System.arraycopy(mean, 0, moments, 0, mean.length);
        filter.knownTotals.enforce(filter.mixture.ordinary().belief);
        System.arraycopy(moments, 0, mean, 0, mean.length);
        System.arraycopy(kept, 0, moments, 0, kept.length);
    }

    /** Keeps it from ever stepping implicitly, to compare with. */
    public void keepExplicit() {
        filter.timeUpdate.stepper.smooth.keepExplicit();
    }

    /** Returns whether it has had to raise an infected compartment, or its variance, to the least that it keeps. */
    public boolean hasFlooredInfected() {
        return filter.importations.hasActed;
    }
}
