package org.episcope.runtime.internal.ode;

/**
 * The stages of the Dormand-Prince 5(4) Runge-Kutta pair (Dormand and Prince 1980). Each stage is a separate method,
 * with its coefficients premultiplied by the step and the newest slope added last, because the JIT compiler runs that
 * form fastest.
 */
final class DormandPrince {
    private DormandPrince() {}

    static void second(double h, double[] y, double[] k1, double[] out) {
        double a = h * (1.0 / 5);
        for (int i = 0; i < out.length; i++) out[i] = y[i] + a * k1[i];
    }

    static void third(double h, double[] y, double[] k1, double[] k2, double[] out) {
        double a = h * (3.0 / 40);
        double b = h * (9.0 / 40);
        for (int i = 0; i < out.length; i++) out[i] = y[i] + a * k1[i] + b * k2[i];
    }

    static void fourth(double h, double[] y, double[] k1, double[] k2, double[] k3, double[] out) {
        double a = h * (44.0 / 45);
        double b = h * (-56.0 / 15);
        double c = h * (32.0 / 9);
        for (int i = 0; i < out.length; i++) out[i] = y[i] + (a * k1[i] + b * k2[i]) + c * k3[i];
    }

    static void fifth(double h, double[] y, double[] k1, double[] k2, double[] k3, double[] k4, double[] out) {
        double a = h * (19372.0 / 6561);
        double b = h * (-25360.0 / 2187);
        double c = h * (64448.0 / 6561);
        double d = h * (-212.0 / 729);
        for (int i = 0; i < out.length; i++) out[i] = y[i] + (a * k1[i] + b * k2[i] + c * k3[i]) + d * k4[i];
    }

    static void sixth(
            double h, double[] y, double[] k1, double[] k2, double[] k3, double[] k4, double[] k5, double[] out) {
        double a = h * (9017.0 / 3168);
        double b = h * (-355.0 / 33);
        double c = h * (46732.0 / 5247);
        double d = h * (49.0 / 176);
        double e = h * (-5103.0 / 18656);
        for (int i = 0; i < out.length; i++)
            out[i] = y[i] + (a * k1[i] + b * k2[i] + c * k3[i] + d * k4[i]) + e * k5[i];
    }

    /**
     * Computes the fifth-order result, at which the seventh slope is taken. The increment is added to y in one
     * rounding.
     */
    static void result(
            double h, double[] y, double[] k1, double[] k3, double[] k4, double[] k5, double[] k6, double[] out) {
        double a = h * (35.0 / 384);
        double c = h * (500.0 / 1113);
        double d = h * (125.0 / 192);
        double e = h * (-2187.0 / 6784);
        double f = h * (11.0 / 84);
        for (int i = 0; i < out.length; i++)
            out[i] = y[i] + (a * k1[i] + c * k3[i] + d * k4[i] + e * k5[i] + f * k6[i]);
    }

    /** Computes the error estimate, which is the difference between the results of fifth and fourth order. */
    static void error(
            double h, double[] k1, double[] k3, double[] k4, double[] k5, double[] k6, double[] k7, double[] out) {
        double a = h * (71.0 / 57600);
        double c = h * (-71.0 / 16695);
        double d = h * (71.0 / 1920);
        double e = h * (-17253.0 / 339200);
        double f = h * (22.0 / 525);
        double g = h * (-1.0 / 40);
        for (int i = 0; i < out.length; i++)
            out[i] = a * k1[i] + c * k3[i] + d * k4[i] + e * k5[i] + f * k6[i] + g * k7[i];
    }
}
