package org.episcope.generator.analysis;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.episcope.generator.design.Lists;
import org.episcope.generator.graph.Digraph;
import org.hipparchus.complex.Complex;
import org.hipparchus.exception.MathIllegalStateException;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.linear.SchurTransformer;

/** Eigenvalues from the real Schur form, which also exists where a matrix lacks eigenvectors. */
final class Spectrum {
    private Spectrum() {}

    /**
     * Returns the eigenvalues in decreasing order of real part, or an empty list if the matrix has an entry that is not
     * finite.
     */
    static List<Complex> of(RealMatrix matrix) {
        if (!Double.isFinite(matrix.getNorm1())) return List.of();
        // The spectrum is the union of the spectra of the strongly connected blocks. Solving each block separately
        // keeps eigenvalues that are repeated across blocks out of the same QR iteration.
        return new Digraph(Lists.positions(matrix.getRowDimension(), i -> true), (i, j) -> matrix.getEntry(i, j) != 0)
                .components().stream()
                        .map(AutonomousSystem::array)
                        .flatMap(block -> ofBlock(balanced(matrix.getSubMatrix(block, block))).stream())
                        .sorted(Comparator.comparingDouble(value -> -value.getReal()))
                        .toList();
    }

    /**
     * Returns the eigenvalues of one block. The QR iteration deflates when a subdiagonal entry is negligible beside its
     * neighbours on the diagonal. That never happens among repeated eigenvalues near 0, so the spectrum is first
     * shifted away from 0.
     */
    private static List<Complex> ofBlock(RealMatrix block) {
        int size = block.getRowDimension();
        if (size == 1) return List.of(new Complex(block.getEntry(0, 0)));
        double shift = 2 * block.getNorm1();
        RealMatrix moved = block.add(MatrixUtils.createRealIdentityMatrix(size).scalarMultiply(shift));
        // If eigenvalues are equal up to rounding, a subdiagonal entry may stall just above machine precision, so the
        // tolerance is relaxed until the iteration converges.
        for (double tolerance = Math.ulp(1.0); ; tolerance *= 100) {
            try {
                return ofSchurForm(new SchurTransformer(moved, tolerance).getT(), tolerance).stream()
                        .map(value -> value.subtract(shift))
                        .toList();
            } catch (MathIllegalStateException stalled) {
                if (tolerance > 1e-9) throw stalled;
            }
        }
    }

    private static List<Complex> ofSchurForm(RealMatrix form, double tolerance) {
        List<Complex> eigenvalues = new ArrayList<>();
        int size = form.getRowDimension();
        for (int i = 0; i < size; i = eigenvalues.size()) {
            if (i + 1 == size || isNegligible(form, i, tolerance)) {
                eigenvalues.add(new Complex(form.getEntry(i, i)));
            } else {
                double mean = (form.getEntry(i, i) + form.getEntry(i + 1, i + 1)) / 2;
                double half = form.getEntry(i, i) - mean;
                Complex root = new Complex(half * half + form.getEntry(i + 1, i) * form.getEntry(i, i + 1)).sqrt();
                eigenvalues.addAll(List.of(root.add(mean), root.negate().add(mean)));
            }
        }
        return eigenvalues;
    }

    /** Returns whether the subdiagonal entry in column i is negligible. Hipparchus does not set such entries to 0. */
    private static boolean isNegligible(RealMatrix form, int i, double tolerance) {
        double beside = Math.abs(form.getEntry(i, i)) + Math.abs(form.getEntry(i + 1, i + 1));
        return Math.abs(form.getEntry(i + 1, i)) <= Math.max(1e-15, tolerance) * (beside + form.getNorm1());
    }

    /**
     * Balances a matrix by a diagonal similarity transformation, so that each row and its column have similar norms
     * (Osborne 1960). States such as people and bacteria can differ by many orders of magnitude.
     */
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
