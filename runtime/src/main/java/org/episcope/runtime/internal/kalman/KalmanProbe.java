package org.episcope.runtime.internal.kalman;

import java.util.Arrays;
import org.episcope.runtime.KalmanFilter;

/** Exposes a Kalman filter's internals to tests and benchmarks. Production code never calls it. */
public final class KalmanProbe {
    private final AbstractKalmanFilter filter;

    /** Takes a generated filter. */
    public KalmanProbe(KalmanFilter filter) {
        this.filter = (AbstractKalmanFilter) filter;
    }

    /** Returns the layout of the filter's variables. */
    public KalmanLayout layout() {
        return filter.filterLayout;
    }

    /** Returns the mean of its ordinary component, followed by the upper triangle of the covariance. */
    public double[] moments() {
        return filter.moments.clone();
    }

    /** Fills in and returns the rates of change of moments that are laid out as in {@link #moments()}. */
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

    /** Adjusts a mean so that it satisfies the declared totals, as the filter does at each row. */
    public void keepTotals(double[] mean) {
        double[] moments = filter.moments;
        double[] kept = moments.clone();
        System.arraycopy(mean, 0, moments, 0, mean.length);
        filter.knownTotals.enforce(filter.mixture.ordinary().belief);
        System.arraycopy(moments, 0, mean, 0, mean.length);
        System.arraycopy(kept, 0, moments, 0, kept.length);
    }

    /** Turns off the implicit solver, so that a test can compare results with and without it. */
    public void keepExplicit() {
        filter.timeUpdate.stepper.smooth.keepExplicit();
    }

    /** Returns whether the filter has ever raised an infected compartment's mean or variance to its floor. */
    public boolean hasFlooredInfected() {
        return filter.importations.hasActed;
    }
}
