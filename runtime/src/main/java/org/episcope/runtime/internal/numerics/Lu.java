package org.episcope.runtime.internal.numerics;

/** Solves small dense systems in place, by elimination with scaled partial pivoting. */
public final class Lu {
    /** Fill this row by row, then call {@link #factor}. */
    public final double[] matrix;

    private final int size;
    private final int[] pivots;
    private final double[] weights;

    /** Creates a system of {@code size} equations. */
    public Lu(int size) {
        this.size = size;
        matrix = new double[size * size];
        pivots = new int[size];
        weights = new double[size];
    }

    /** Factors the matrix in place, and returns false if it is singular or not finite. */
    public boolean factor() {
        for (int i = 0; i < size; i++) {
            double largest = 0;
            for (int j = 0; j < size; j++) largest = Math.max(largest, Math.abs(matrix[i * size + j]));
            if (!(largest > 0 && largest < Double.POSITIVE_INFINITY)) return false;
            weights[i] = 1 / largest;
        }
        for (int k = 0; k < size; k++) {
            int best = k;
            for (int i = k + 1; i < size; i++) {
                if (Math.abs(matrix[i * size + k]) * weights[i] > Math.abs(matrix[best * size + k]) * weights[best])
                    best = i;
            }
            if (matrix[best * size + k] == 0) return false;
            pivots[k] = best;
            weights[best] = weights[k];
            for (int j = 0; best != k && j < size; j++) swap(matrix, k * size + j, best * size + j);
            double inverse = 1 / matrix[k * size + k];
            matrix[k * size + k] = inverse;
            for (int i = k + 1; i < size; i++) {
                double multiple = matrix[i * size + k] * inverse;
                matrix[i * size + k] = multiple;
                for (int j = k + 1; multiple != 0 && j < size; j++)
                    matrix[i * size + j] -= multiple * matrix[k * size + j];
            }
        }
        return true;
    }

    /** Returns the logarithm of the determinant's absolute value. The matrix must have been factored. */
    public double logDeterminant() {
        double sum = 0;
        for (int i = 0; i < size; i++) sum -= Math.log(Math.abs(matrix[i * size + i]));
        return sum;
    }

    /** Replaces a right-hand side by the solution. */
    public void solve(double[] b) {
        for (int i = 0; i < size; i++) {
            swap(b, i, pivots[i]);
            double sum = b[i];
            for (int j = 0; j < i; j++) sum -= matrix[i * size + j] * b[j];
            b[i] = sum;
        }
        for (int i = size - 1; i >= 0; i--) {
            double sum = b[i];
            for (int j = i + 1; j < size; j++) sum -= matrix[i * size + j] * b[j];
            b[i] = sum * matrix[i * size + i];
        }
    }

    private static void swap(double[] values, int i, int j) {
        double kept = values[i];
        values[i] = values[j];
        values[j] = kept;
    }
}
