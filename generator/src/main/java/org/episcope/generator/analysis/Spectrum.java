package org.episcope.generator.analysis;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.hipparchus.complex.Complex;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.linear.SchurTransformer;

/** Eigenvalues from the real Schur form, which also exists where a matrix lacks eigenvectors. */
final class Spectrum {
    private Spectrum() {}

    /** Returns the eigenvalues by falling real part; none if the matrix is not finite. */
    static List<Complex> of(RealMatrix matrix) {
        double norm = matrix.getNorm1();
        if (!Double.isFinite(norm)) return List.of();
        if (norm == 0) return Collections.nCopies(matrix.getRowDimension(), Complex.ZERO);
        RealMatrix form = new SchurTransformer(balanced(matrix), 1e-16).getT();
        List<Complex> eigenvalues = new ArrayList<>();
        int size = form.getRowDimension();
        for (int i = 0; i < size; i = eigenvalues.size()) {
            if (i + 1 == size || isNegligible(form, i)) {
                eigenvalues.add(new Complex(form.getEntry(i, i)));
            } else {
                double mean = (form.getEntry(i, i) + form.getEntry(i + 1, i + 1)) / 2;
                double half = form.getEntry(i, i) - mean;
                Complex root = new Complex(half * half + form.getEntry(i + 1, i) * form.getEntry(i, i + 1)).sqrt();
                eigenvalues.addAll(List.of(root.add(mean), root.negate().add(mean)));
            }
        }
        return eigenvalues.stream()
                .sorted(Comparator.comparingDouble(value -> -value.getReal()))
                .toList();
    }

    /** Hipparchus leaves the entries that it has found negligible in place below the diagonal. */
    private static boolean isNegligible(RealMatrix form, int i) {
        double beside = Math.abs(form.getEntry(i, i)) + Math.abs(form.getEntry(i + 1, i + 1));
        return Math.abs(form.getEntry(i + 1, i)) <= 1e-15 * (beside + form.getNorm1());
    }

    /** Rescales the states so that rows and columns are of a size, since people and bacteria are not (Osborne 1960). */
    private static RealMatrix balanced(RealMatrix matrix) {
        RealMatrix scaled = matrix.copy();
        for (int sweep = 0; sweep < 5; sweep++) {
            for (int i = 0; i < scaled.getRowDimension(); i++) {
                double own = Math.abs(scaled.getEntry(i, i));
                double row = scaled.getRowVector(i).getL1Norm() - own;
                double column = scaled.getColumnVector(i).getL1Norm() - own;
                if (row <= 0 || column <= 0) continue;
                double factor = Math.scalb(1.0, Math.getExponent(row / column) / 2);
                scaled.setRowVector(i, scaled.getRowVector(i).mapDivide(factor));
                scaled.setColumnVector(i, scaled.getColumnVector(i).mapMultiply(factor));
            }
        }
        return scaled;
    }
}
