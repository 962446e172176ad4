package org.episcope.runtime.internal.interval;

import org.episcope.runtime.internal.numerics.SparseMatrix;
import org.episcope.runtime.internal.numerics.SparsePattern;

/** Rows of sums of terms. Each term is a coefficient, known only within bounds, times a nonnegative variable or 1. */
final class LinearTerms {
    /** Where each row's terms begin, and the variable of each term. */
    final int[] start;

    final int[] variable;

    private final int one;

    /** Takes the row and the variable of each term, the number of rows, and the position that stands for 1. */
    LinearTerms(SparsePattern pattern, int rows, int one) {
        SparseMatrix matrix = new SparseMatrix(pattern, rows);
        start = matrix.start;
        variable = matrix.column;
        this.one = one;
    }

    /**
     * Returns the minimum of a row over a region, given the coefficients' lower bounds, without the term
     * {@code except}.
     */
    double least(int row, double[] coefficients, Region region, int except) {
        return end(row, coefficients, region.low, region.high, except);
    }

    /**
     * Returns the maximum of a row over a region, given the coefficients' upper bounds, without the term
     * {@code except}.
     */
    double most(int row, double[] coefficients, Region region, int except) {
        return end(row, coefficients, region.high, region.low, except);
    }

    private double end(int row, double[] coefficients, double[] ifPositive, double[] ifNegative, int except) {
        double sum = 0;
        for (int k = start[row]; k < start[row + 1]; k++) {
            double by = variable[k] == one ? 1 : (coefficients[k] > 0 ? ifPositive : ifNegative)[variable[k]];
            if (k != except) sum += Region.times(coefficients[k], by);
        }
        return sum;
    }

    /** Narrows a region to the points at which a row can lie in [low, high], and returns false if there are none. */
    boolean constrain(int row, double[] least, double[] most, double low, double high, Region region) {
        if (least(row, least, region, -1) > high || most(row, most, region, -1) < low) return false;
        for (int k = start[row]; k < start[row + 1]; k++) {
            if (variable[k] == one) continue;
            region.narrow(
                    variable[k],
                    most[k] > 0 ? (low - most(row, most, region, k)) / most[k] : Double.NaN,
                    least[k] > 0 ? (high - least(row, least, region, k)) / least[k] : Double.NaN);
        }
        return true;
    }
}
