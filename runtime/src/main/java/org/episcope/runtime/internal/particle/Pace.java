package org.episcope.runtime.internal.particle;

import java.util.Arrays;
import org.episcope.runtime.internal.numerics.SparseMatrix;

/**
 * How fast a particle's variables can answer each other: a bound on the spectral radius of the sizes of their slopes, by
 * power iteration (Collatz 1942). A steep slope counts only as far as it feeds back, so contacts who are traced, or copies
 * of a virus that are shed, do not shorten the step.
 */
final class Pace {
    private static final int MOST_ROUNDS = 100;

    private final AbstractParticleFilter filter;
    private final SparseMatrix slopes;
    private final double[] particle;
    private final double[] vector;
    private final double[] image;

    Pace(AbstractParticleFilter filter, ParticleLayout layout, int variables) {
        this.filter = filter;
        slopes = new SparseMatrix(layout.slopes(), variables);
        particle = new double[variables];
        vector = new double[variables];
        image = new double[variables];
    }

    /** Returns the pace of one particle, or the given one if that is faster. */
    double of(double t, double[][] variables, int p, double known) {
        for (int i = 0; i < particle.length; i++) particle[i] = variables[i][p];
        filter.computeSlopes(t, particle, slopes.values);
        // An empty compartment can make a slope undefined or infinite, and sets no pace then.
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
