package org.episcope.runtime.internal.interval;

import java.util.List;
import org.episcope.runtime.internal.numerics.SparsePattern;
import org.episcope.runtime.internal.observer.RebuiltLayout;

/**
 * The layout of an interval observer that takes each count as an exact integral.
 *
 * <p>Its variables are the states, and then counters of what the counted flows have moved in the present period. Its
 * quantities are the variables, and then sums of them. A transfer is a rate that changes some quantities: a flow, a term
 * of an equation, or a jump. Each transfer and each output is a sum of terms, and a term is a coefficient, known by its
 * bounds, times a variable that is never negative. The position after the last variable stands for the number 1.
 *
 * @param counterOutputs the output that each counter serves
 * @param sums the variables in each sum: those along which the box is split, the declared totals, and the closed populations
 * @param splitSums how many sums the box is split along
 * @param targets the quantities whose bounds are sought by an adjoint equation
 * @param terms the transfer and the variable of each term
 * @param outputTerms the output and the variable of each term
 * @param changes the quantity and the transfer of each change
 * @param multiples for each change, how many times the transfer is added
 * @param variesInTime whether any coefficient depends on the time
 * @param hasTolerance whether the outputs that are no counts have a tolerance; if not, they are numbers of people
 * @param mostCells how many boxes there is room for
 */
public record CountLayout(
        RebuiltLayout rebuilt,
        List<Integer> counterOutputs,
        List<List<Integer>> sums,
        int splitSums,
        List<Integer> targets,
        SparsePattern terms,
        SparsePattern outputTerms,
        SparsePattern changes,
        List<Integer> multiples,
        boolean variesInTime,
        boolean hasTolerance,
        int mostCells) {
    /** The offset of the count's relative error in the settings. */
    public static final int COUNT_ERROR = 1;

    /** The offset of the tolerance in the settings. */
    public static final int TOLERANCE = 2;

    /** The offset of the number of cells in the settings. */
    public static final int CELLS = 3;
}
