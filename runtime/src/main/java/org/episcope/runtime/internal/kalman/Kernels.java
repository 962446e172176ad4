package org.episcope.runtime.internal.kalman;

/** The generated equations of one filter. {@link AbstractKalmanFilter} documents each of them. */
interface Kernels {
    void linearization(double t, double[] variables, double[] rates, double[] jacobian, double[] processNoise);

    void momentRates(double t, double[] moments, double[] tracked, double[] rates);

    void measurement(double t, double[] variables, double[] outputs, double[] noiseArguments, double[] sensitivity);

    void renewal(double t, double[] variables, double[] rates);

    void derived(double t, double[] variables, double[] derived, double[] gradient);
}
