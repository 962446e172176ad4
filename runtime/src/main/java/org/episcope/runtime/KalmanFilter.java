package org.episcope.runtime;

/** An {@code ekf} observer. */
public interface KalmanFilter extends BayesianFilter {
    /** Returns the covariance of two states or tracked parameters, in their own units. */
    double covariance(int first, int second);
}
