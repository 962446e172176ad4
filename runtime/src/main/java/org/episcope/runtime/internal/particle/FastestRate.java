package org.episcope.runtime.internal.particle;

import java.util.Arrays;
import org.episcope.runtime.internal.numerics.SparseMatrix;

/**
 * Estimates the fastest rate of a particle's dynamics, which sets the step size. It bounds the spectral radius of the
 * matrix of the Jacobian's absolute values, by power iteration (Collatz 1942). A large entry matters only if it is part
 * of a feedback loop, so one-way effects, such as traced contacts or shed virus, do not shorten the step.
 */
final class FastestRate {
    private static final int MOST_ROUNDS = 100;

    private final AbstractParticleFilter filter;
    private final SparseMatrix slopes;
    private final double[] particle;
    private final double[] vector;
    private final double[] image;

    FastestRate(AbstractParticleFilter filter, ParticleLayout layout, int variables) {
        this.filter = filter;
        slopes = new SparseMatrix(layout.slopes(), variables);
        particle = new double[variables];
        vector = new double[variables];
        image = new double[variables];
    }

    /** Returns the larger of {@code known} and the fastest rate of particle {@code p}. */
    double of(double t, double[][] variables, int p, double known) {
        for (int i = 0; i < particle.length; i++) particle[i] = variables[i][p];
        filter.computeSlopes(t, particle, slopes.values);
        // An empty compartment can make an entry undefined or infinite. Such entries are ignored.
        for (int k = 0; k < slopes.values.length; k++)
            slopes.values[k] = Double.isFinite(slopes.values[k]) ? slopes.values[k] : 0;
        Arrays.fill(vector, 1);
        double bound = Double.POSITIVE_INFINITY;
        for (int round = Math.min(MOST_ROUNDS, 2 * vector.length + 4); round > 0 && bound > known; round--) {
            double ratio = 0;
            double largest = 0;
            for (int i = 0; i < vector.length; i++) {
                image[i] = slopes.dot(i, vector);
                ratio = Math.max(ratio, image[i] / vector[i]);
                largest = Math.max(largest, image[i] + known * vector[i] / 4);
            }
            bound = Math.min(bound, ratio);
            for (int i = 0; i < vector.length; i++)
                vector[i] = Math.max(1e-200, (image[i] + known * vector[i] / 4) / largest);
        }
        return Math.max(known, bound);
    }
}
