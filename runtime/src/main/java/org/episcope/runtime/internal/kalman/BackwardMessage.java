package org.episcope.runtime.internal.kalman;

import org.episcope.runtime.internal.numerics.Dense;
import org.episcope.runtime.internal.numerics.Lu;

/**
 * The backward message of the smoother: the information that later rows give about one belief, in the adjoint form of
 * Bryson and Frazier. Smoothing adds P·adjoint to the mean, and P·(spread − information)·P to the covariance. The
 * spread is the covariance of the adjoint across the hypotheses about the later rows. No covariance is inverted, since
 * it is singular whenever a total is known.
 */
final class BackwardMessage {
    /** The posterior probability of this belief's component, given all rows. */
    double mass;

    double[] adjoint;
    double[][] information;
    double[][] spread;

    private final int size;

    /** Creates a message that carries no information, as at the last row. */
    BackwardMessage(int size, double mass) {
        this.size = size;
        this.mass = mass;
        adjoint = new double[size];
        information = new double[size][size];
        spread = new double[0][];
    }

    /** Propagates the message backwards through a linear map. */
    void backThrough(double[][] map) {
        adjoint = Dense.times(adjoint, map);
        information = Dense.congruence(map, information);
        if (spread.length > 0) spread = Dense.congruence(map, spread);
    }

    /** Propagates the message backwards through the map I + a·bᵀ, at the cost of a few outer products. */
    void backThrough(double[] a, double[] b) {
        Dense.add(adjoint, Dense.dot(a, adjoint), b);
        backThrough(a, b, information);
        if (spread.length > 0) backThrough(a, b, spread);
    }

    private void backThrough(double[] a, double[] b, double[][] matrix) {
        double[] half = Dense.times(a, matrix);
        Dense.add(half, Dense.dot(a, half) / 2, b);
        for (int i = 0; i < size; i++) {
            Dense.add(matrix[i], b[i], half);
            Dense.add(matrix[i], half[i], b);
        }
    }

    /** Propagates the message backwards through a diagonal map. */
    void backThrough(double[] factors) {
        for (int i = 0; i < size; i++) {
            adjoint[i] *= factors[i];
            for (int j = 0; j < size; j++) {
                information[i][j] *= factors[i] * factors[j];
                if (spread.length > 0) spread[i][j] *= factors[i] * factors[j];
            }
        }
    }

    /** Combines this message with that of another branch of the same belief, weighting each by its {@link #mass}. */
    void join(BackwardMessage other) {
        double share = other.mass / (mass + other.mass);
        double[] apart = other.adjoint.clone();
        Dense.add(apart, -1, adjoint);
        if (spread.length == 0) spread = new double[size][size];
        for (int i = 0; i < size; i++) {
            Dense.blend(information[i], share, other.information[i]);
            Dense.blend(spread[i], share, other.spread.length > 0 ? other.spread[i] : new double[size]);
            Dense.add(spread[i], share * (1 - share) * apart[i], apart);
        }
        Dense.add(adjoint, share, apart);
        mass += other.mass;
    }

    /**
     * Returns the message that the same rows give another belief, which differs from this one by d in its mean and by Δ
     * in its covariance. With T = (I + information·Δ)⁻¹, the new adjoint is T·(adjoint − information·d), and the new
     * information is T·information. The result's {@link #mass} is not a probability: it holds the log-likelihood ratio
     * of the later rows under the two beliefs.
     *
     * @param scales the standard deviation of each variable, which makes the linear system dimensionless
     */
    BackwardMessage about(double[] d, double[][] delta, double[] scales) {
        Lu system = new Lu(size);
        for (int i = 0; i < size; i++) {
            double[] row = Dense.times(information[i], delta);
            for (int j = 0; j < size; j++)
                system.matrix[i * size + j] = (i == j ? 1 : 0) + scales[i] * row[j] / scales[j];
        }
        BackwardMessage moved = new BackwardMessage(size, Double.NEGATIVE_INFINITY);
        if (!system.factor()) return moved;
        double[][] transposed = new double[size][size];
        for (int j = 0; j < size; j++) {
            transposed[j][j] = scales[j];
            system.solve(transposed[j]);
            for (int i = 0; i < size; i++) transposed[j][i] /= scales[i];
        }
        double[] pulled = Dense.times(d, information);
        double[] rest = adjoint.clone();
        Dense.add(rest, -1, pulled);
        moved.adjoint = Dense.times(rest, transposed);
        for (int i = 0; i < size; i++) moved.information[i] = Dense.times(information[i], transposed);
        if (spread.length > 0) moved.spread = Dense.congruence(transposed, spread);
        moved.mass = Dense.dot(adjoint, d)
                - Dense.dot(pulled, d) / 2
                + Dense.dot(Dense.times(rest, delta), moved.adjoint) / 2
                - system.logDeterminant() / 2;
        return moved;
    }
}
