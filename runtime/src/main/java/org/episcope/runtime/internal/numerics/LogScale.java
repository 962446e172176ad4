package org.episcope.runtime.internal.numerics;

/**
 * The scale on which the Kalman filter treats a positive quantity x as normal: log(x + shift). The shift is 0 unless
 * the standard deviation is far above the mean. Without it, a quantity at 0 could never move, however uncertain it was.
 */
public final class LogScale {
    /** The 97.5% point of the standard normal distribution. */
    public static final double Z = 1.959963984540054;

    /** The largest standard deviation on the log scale. The shift is chosen so that this is not exceeded. */
    private static final double WIDEST = 3;

    private static final double LEAST_UNIT = 1e-140;

    private LogScale() {}

    /**
     * Returns the mean plus the shift, which is the derivative of the quantity with respect to its shifted logarithm.
     */
    public static double unit(double mean, double variance) {
        if (mean > LEAST_UNIT && variance < WIDEST * WIDEST * mean * mean) return mean;
        return Math.max(Math.max(mean, Math.sqrt(Math.max(0, variance)) * (1 / WIDEST)), LEAST_UNIT);
    }

    /**
     * Returns the quantile at the normal score {@code z}. Here the shift begins as soon as the standard deviation
     * exceeds the mean, so that the interval of a compartment that may be empty reaches 0.
     */
    public static double quantile(double mean, double deviation, double z) {
        double unit = quantileUnit(mean, deviation);
        return Math.max(0, mean + unit * Maths.expm1(z * deviation / unit));
    }

    /** Returns the unit that {@link #quantile} uses. */
    public static double quantileUnit(double mean, double deviation) {
        return Math.max(Math.max(mean, deviation), LEAST_UNIT);
    }

    /** Stores the limits of the 95% interval in {@code lower[at]} and {@code upper[at]}, using only one exponential. */
    public static void interval(double mean, double deviation, double[] lower, double[] upper, int at) {
        double unit = quantileUnit(mean, deviation);
        double growth = Maths.expm1(Z * deviation / unit);
        lower[at] = Math.max(0, mean - unit * growth / (1 + growth));
        upper[at] = Math.max(0, mean + unit * growth);
    }
}
