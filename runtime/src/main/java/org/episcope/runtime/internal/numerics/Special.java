package org.episcope.runtime.internal.numerics;

/** The special functions that the distributions of noise need. */
public final class Special {
    /** Log Γ of the first whole numbers, which most counts are. */
    private static final double[] WHOLE = new double[256];

    static {
        for (int n = 1; n < WHOLE.length; n++) WHOLE[n] = byStirling(n);
    }

    private Special() {}

    /** Returns log Γ of a positive value. */
    public static double logGamma(double value) {
        int whole = (int) value;
        return whole == value && whole > 0 && whole < WHOLE.length ? WHOLE[whole] : byStirling(value);
    }

    private static double byStirling(double value) {
        double x = value;
        double product = 1;
        for (; x < 10; x++) product *= x;
        return (x - 0.5) * Math.log(x)
                - x
                + Maths.LOG_TWO_PI / 2
                + stirlingRest(x)
                - (product == 1 ? 0 : Math.log(product));
    }

    /** Returns log Γ(a + n) − log Γ(a), without the cancellation that a large {@code a} would bring. */
    static double logRising(double a, double n) {
        if (n <= 8 && n == Math.rint(n) && a < 1e30) {
            double product = 1;
            for (int k = 0; k < n; k++) product *= a + k;
            return Math.log(product);
        }
        if (a < 10) return logGamma(a + n) - logGamma(a);
        return (a - 0.5) * Maths.log1p(n / a) + n * (Math.log(a + n) - 1) + stirlingRest(a + n) - stirlingRest(a);
    }

    private static double stirlingRest(double x) {
        double inverse = 1 / x;
        double r = inverse * inverse;
        return (1.0 / 12 - r * (1.0 / 360 - r * (1.0 / 1260 - r * (1.0 / 1680 - r * (1.0 / 1188))))) * inverse;
    }

    /** Returns the regularized incomplete beta function, given {@code front} = xᵃ(1 − x)ᵇ / B(a, b). */
    static double incompleteBeta(double a, double b, double x, double front) {
        return x * (a + b + 2) < a + 1
                ? front / (a * betaFraction(a, b, x))
                : 1 - front / (b * betaFraction(b, a, 1 - x));
    }

    /** The continued fraction of DLMF 8.17.22, by its three-term recurrence. */
    private static double betaFraction(double a, double b, double x) {
        double above = 1;
        double aboveBefore = 1;
        double belowBefore = 0;
        for (int m = 0; m < 100_000; m++) {
            double n = a + 2 * m;
            double odd = -(a + m) * (a + b + m) * x / (n * (n + 1));
            double even = (m + 1) * (b - m - 1) * x / ((n + 1) * (n + 2));
            double aboveOdd = above + odd * aboveBefore;
            double belowOdd = 1 + odd * belowBefore;
            double scale = 1 / (belowOdd + even);
            double next = (aboveOdd + even * above) * scale;
            if (Math.abs(next - above) <= 1e-11 * Math.abs(next)) return next;
            above = next;
            aboveBefore = aboveOdd * scale;
            belowBefore = belowOdd * scale;
        }
        return above;
    }

    /** Returns the standard normal distribution function, by Marsaglia's series (2004). */
    public static double normalBelow(double z) {
        if (Math.abs(z) > 8) return z < 0 ? 0 : 1;
        double sum = z;
        for (double term = z, k = 3; Math.abs(term) > 1e-17 * Math.abs(sum); k += 2) {
            term *= z * z / k;
            sum += term;
        }
        return 0.5 + sum * Math.exp(-0.5 * (z * z + Maths.LOG_TWO_PI));
    }
}
