package org.episcope.runtime.internal.numerics;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;

/** Functions on numbers and arrays that {@link Math} lacks, or implements more slowly or with other edge cases. */
public final class Maths {
    public static final double LOG_TWO_PI = 1.8378770664093453;

    private Maths() {}

    /** Returns a power as it appears in a derivative: 0 at a base of 0, where the true slope may be infinite. */
    public static double slopePower(double base, double exponent) {
        return base == 0 && exponent != 0 ? 0 : Math.pow(base, exponent);
    }

    /**
     * Same as {@link Math#max}, except for the sign of 0. When one argument nearly always wins, its branches are
     * predicted and cost nothing, whereas the branch-free library method adds latency.
     */
    public static double max(double a, double b) {
        return a > b ? a : a <= b ? b : Double.NaN;
    }

    /** Same as {@link Math#min}, except for the sign of 0. */
    public static double min(double a, double b) {
        return a < b ? a : a >= b ? b : Double.NaN;
    }

    /** Returns the nearest value in a range. NaN stays NaN. */
    public static double clamp(double value, double low, double high) {
        return value < low ? low : value > high ? high : value;
    }

    /**
     * Approximates {@link Math#expm1} to 2e-15. It is faster, because Java 17 implements that method by a native call.
     */
    public static double expm1(double x) {
        if (!(Math.abs(x) < 0.25)) return Math.exp(x) - 1;
        double square = x * x;
        double fourth = square * square;
        double first = 1.0 / 2 + x * (1.0 / 6) + square * (1.0 / 24 + x * (1.0 / 120));
        double second = 1.0 / 720 + x * (1.0 / 5040) + square * (1.0 / 40320 + x * (1.0 / 362880));
        double third = 1.0 / 3628800 + x * (1.0 / 39916800) + square * (1.0 / 479001600);
        return x + square * (first + fourth * (second + fourth * third));
    }

    /**
     * Approximates {@link Math#log1p} to 2e-15 without a native call. The quotient corrects for the rounding of 1 + x
     * (Goldberg 1991).
     */
    public static double log1p(double x) {
        double sum = 1 + x;
        return sum == 1 || x == Double.POSITIVE_INFINITY ? x : Math.log(sum) * (x / (sum - 1));
    }

    /** Returns log(exp(a) + exp(b)), without overflow. */
    public static double logSum(double a, double b) {
        if (a == Double.NEGATIVE_INFINITY) return b;
        if (b == Double.NEGATIVE_INFINITY) return a;
        return max(a, b) + log1p(Math.exp(-Math.abs(a - b)));
    }

    /** Returns the inverse hyperbolic sine. */
    public static double asinh(double x) {
        return Math.copySign(Math.log(Math.abs(x) + Math.hypot(x, 1)), x);
    }

    /** Returns 0 up to {@code from}, 1 from {@code to} on, and a cubic with a continuous slope between. NaN gives 0. */
    public static double smoothStep(double value, double from, double to) {
        if (!(value > from)) return 0;
        double part = min(1, (value - from) / (to - from));
        return part * part * (3 - 2 * part);
    }

    /** Returns the position of the first value that is NaN or infinite, or -1. */
    public static int firstNotFinite(double[] values, int count) {
        for (int i = 0; i < count; i++) {
            if (!Double.isFinite(values[i])) return i;
        }
        return -1;
    }

    /** Returns whether all values are finite. It uses the fact that x * 0 is 0 only for a finite x. */
    public static boolean areFinite(double[] values) {
        long bits = 0;
        for (double value : values) bits |= Double.doubleToRawLongBits(value * 0);
        return bits << 1 == 0;
    }

    /** Returns the largest ratio of error to tolerance among the first {@code count} values, or NaN if any is NaN. */
    public static double largestRatio(double[] errors, double[] allowed, int count) {
        double ratio = 0;
        for (int i = 0; i < count; i++) {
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
