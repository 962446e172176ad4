package org.episcope.testing;

import java.util.function.Supplier;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.episcope.runtime.KalmanFilter;
import org.episcope.runtime.Model;
import org.episcope.runtime.internal.kalman.KalmanProbe;

/** The properties of an {@code ekf} observer. */
public abstract class FilterProperties extends ObserverProperties {
    /** Takes the constructors of the model and of the filter. */
    protected FilterProperties(Supplier<? extends Model> models, Supplier<? extends KalmanFilter> filters) {
        super(models, filters);
    }

    /**
     * Checks that the covariance is positive semidefinite and that the log-likelihood is not NaN. Symmetry needs no
     * check, since only one triangle is stored.
     */
    @Property(seed = "11")
    public void keepsAValidCovariance(@ForAll long seed) {
        Trial trial = roughTrial(seed);
        KalmanFilter filter = (KalmanFilter) trial.observer();
        trial.run(row -> {
            double least = row % 5 == 0 ? Reference.leastCorrelationEigenvalue(filter) : 0;
            if (!(least > -1e-9) || Double.isNaN(filter.logLikelihood())) {
                throw new AssertionError("at t = " + filter.time() + " the correlations have the eigenvalue " + least
                        + ", and the log-likelihood is " + filter.logLikelihood() + ", " + trial.scenario());
            }
        });
    }

    /** Checks that the matrix A that propagates the covariance is the Jacobian of the equations of the mean. */
    @Property(seed = "12")
    public void itsLinearizationMatchesAnIndependentDerivative(@ForAll long seed) {
        Scenario scenario = Scenario.draw(models, seed);
        new FilterEquations((KalmanFilter) scenario.started(scenario.configured(observers.get()), scenario.start))
                .checkJacobian();
    }

    /**
     * Checks that the 95% intervals cover the truth 90 to 99% of the time. An extended Kalman filter is calibrated only
     * while its errors are small enough for the linearization to hold. The prior's spread, the process noise, the
     * reporting noise and the intervals are therefore all scaled down by one factor. Coverage may be higher in a filter
     * that imposes a floor on the infected compartments.
     */
    @Property(seed = "13", tries = 1)
    public void itsBandsAreCalibrated(@ForAll long seed) {
        Scenario scenario = Scenario.draw(models, seed);
        KalmanFilter filter = (KalmanFilter) scenario.started(scenario.configured(observers.get()), scenario.start);
        double held = new Calibration(filter, scenario).coverage();
        if (!(held >= 0.90 && (held <= 0.99 || new KalmanProbe(filter).hasFlooredInfected()))) {
            throw new AssertionError(
                    "the 95% intervals cover the truth " + 100 * held + "% of the time, and not 90 to 99%, " + scenario
                            + ". Try a smaller `step` or none, and look for a rate or an output that is not smooth near the start");
        }
    }
}
