package org.episcope.benchmarks;

import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** SEIR in age groups with its analytic Jacobian, as a user of a general filter would write it. The states are S, E and I by group. */
final class SeirEquations {
    static final double MU = 0.02;
    static final double SIGMA = 0.3;
    static final double GAMMA = 0.2;
    static final double PROCESS_VARIANCE = 1e-6;
    static final double REPORT_VARIANCE = 4e-6;

    final int groups;
    final int size;

    private final double[][] contact;

    SeirEquations(int groups) {
        this.groups = groups;
        size = 3 * groups;
        contact = new double[groups][groups];
        for (int a = 0; a < groups; a++) {
            for (int b = 0; b < groups; b++) contact[a][b] = groups == 1 ? 0.6 : 0.12 / (1 + Math.abs(a - b));
        }
    }

    double[][] rows() {
        return Contender.rowsAround(
                DoubleStream.generate(() -> 0.05).limit(groups).toArray());
    }

    double[] firstMean() {
        return IntStream.range(0, size)
                .mapToDouble(i -> i < groups ? 0.4 : i < 2 * groups ? 0.04 : 0.05)
                .toArray();
    }

    double[] firstVariances() {
        return IntStream.range(0, size)
                .mapToDouble(i -> i < groups ? 0.0025 : 1e-4)
                .toArray();
    }

    /** Fills in the rates, and the entries of the Jacobian that are not 0, row by row. */
    void linearize(double[] x, double[] rates, double[] jacobian) {
        for (int s = 0; s < groups; s++) {
            int e = groups + s;
            int i = 2 * groups + s;
            double force = 0;
            for (int b = 0; b < groups; b++) {
                force += contact[s][b] * x[2 * groups + b];
                jacobian[s * size + 2 * groups + b] = -contact[s][b] * x[s];
                jacobian[e * size + 2 * groups + b] = contact[s][b] * x[s];
            }
            rates[s] = MU - (force + MU) * x[s];
            rates[e] = force * x[s] - (SIGMA + MU) * x[e];
            rates[i] = SIGMA * x[e] - (GAMMA + MU) * x[i];
            jacobian[s * size + s] = -force - MU;
            jacobian[e * size + s] = force;
            jacobian[e * size + e] = -SIGMA - MU;
            jacobian[i * size + e] = SIGMA;
            jacobian[i * size + i] = -GAMMA - MU;
        }
    }
}
