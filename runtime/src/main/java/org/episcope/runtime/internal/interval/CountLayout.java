package org.episcope.runtime.internal.interval;

import java.util.List;
import org.episcope.runtime.internal.numerics.SparsePattern;
import org.episcope.runtime.internal.observer.RebuiltLayout;

/**
 * The layout of an interval observer that treats each count as the integral of a flow over its period.
 *
 * <p>Its <em>variables</em> are the states, followed by counters that accumulate the counted flows over the current
 * period. Its <em>quantities</em> are the variables, followed by sums of them. A <em>transfer</em> is anything that
 * changes some quantities: a flow, a term of an equation, or a jump. Each transfer and each output is a sum of
 * <em>terms</em>, and a term is a nonnegative variable times a coefficient that is known only within bounds. The index
 * after the last variable stands for the constant 1.
 *
 * @param counterOutputs the output that each counter serves
 * @param sums the variables in each sum: those along which the box is split, the declared totals, and the closed
 *     populations
 * @param splitSums how many sums the box is split along
 * @param targets the quantities whose bounds are sought by an adjoint equation
 * @param terms the transfer and the variable of each term
 * @param outputTerms the output and the variable of each term
 * @param changes the quantity and the transfer of each nonzero entry of the stoichiometry matrix
 * @param multiples the value of each such entry, for example -1 for a flow's source and 1 for its target
 * @param variesInTime whether any coefficient depends on the time
 * @param hasTolerance whether the outputs that are not counts have a tolerance; if not, they are treated as numbers of
 *     people
 * @param mostCells the largest number of grid cells that can be stored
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
