package org.episcope.runtime.internal.numerics;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;

/** Functions on numbers and arrays that {@link Math} lacks, or has with another value at the edges. */
public final class Maths {
    public static final double LOG_TWO_PI = 1.8378770664093453;

    private Maths() {}

    /** Returns a power as it appears in a derivative: 0 at a base of 0, where the true slope may be infinite. */
    public static double slopePower(double base, double exponent) {
        return base == 0 && exponent != 0 ? 0 : Math.pow(base, exponent);
    }

    /** Is {@link Math#max} but for the sign of 0. Its branches cost nothing while a clamp is idle, where that method's blend adds latency. */
    public static double max(double a, double b) {
        return a > b ? a : a <= b ? b : Double.NaN;
    }

    /** Is {@link Math#min} but for the sign of 0. */
    public static double min(double a, double b) {
        return a < b ? a : a >= b ? b : Double.NaN;
    }

    /** Returns the nearest value in a range. NaN stays NaN. */
    public static double clamp(double value, double low, double high) {
        return value < low ? low : value > high ? high : value;
    }

    /** Returns the position of the first value that is NaN or infinite, or -1. */
    public static int firstNotFinite(double[] values, int count) {
        for (int i = 0; i < count; i++) {
            if (!Double.isFinite(values[i])) return i;
        }
        return -1;
    }

    /** Returns the largest error over its allowance, or NaN if any is NaN. */
    public static double largestRatio(double[] errors, double[] allowed) {
        double ratio = 0;
        for (int i = 0; i < errors.length; i++) {
            double size = Math.abs(errors[i]);
            if (!(size <= ratio * allowed[i]) && size != 0) ratio = max(ratio, size / allowed[i]);
        }
        return ratio;
    }

    /** Returns an array of NaN. */
    public static double[] missing(int size) {
        double[] values = new double[size];
        Arrays.fill(values, Double.NaN);
        return values;
    }

    /** Returns the largest magnitude among the first values. */
    public static double largest(double[] values, int count) {
        double largest = 0;
        for (int i = 0; i < count; i++) {
            double size = Math.abs(values[i]);
            if (size > largest) largest = size;
        }
        return largest;
    }

    /** Writes a number for a message. */
    public static String show(double value) {
        if (!Double.isFinite(value)) return Double.isNaN(value) ? "undefined" : value > 0 ? "inf" : "-inf";
        BigDecimal rounded =
                BigDecimal.valueOf(value).round(new MathContext(10)).stripTrailingZeros();
        return Math.abs(value) < 1e12 && Math.abs(value) > 1e-6 ? rounded.toPlainString() : rounded.toString();
    }
}
