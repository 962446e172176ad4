package org.episcope.runtime.internal.particle;

import java.util.List;
import org.episcope.runtime.internal.numerics.SparsePattern;

/**
 * The layout of a particle filter. Its variables are the states, then the tracked parameters, then a counter for each
 * flow that an output counts. Each variable is a column with one entry per particle. After the variables come a column
 * for each output, a column for the argument of each output's noise, the index of each particle's initial ancestor, and
 * the weights.
 *
 * <p>A step uses scratch columns called <em>moves</em>. They hold the amount of each flow, the intensities of
 * environmental noise, the standard deviation of each variable with diffusion or drift, and the change in each variable
 * that has an equation.
 *
 * @param moves how many such columns there are
 * @param isSimulation whether this is a stochastic simulation: one particle, with shorter steps, and with exact events
 *     where they are few
 * @param slopes the sparsity pattern of the Jacobian from which the default step is chosen
 * @param people the states that hold whole numbers
 * @param delayed those of them that belong to a delay
 * @param infected those of them that hold the infection
 * @param exits groups of competing flows, one for each compartment of people; a flow without such a source is a group
 *     by itself
 * @param tables for each of those groups, which of the fixed hazards is its total, or -1
 * @param jumps the jumps that move whole people, grouped likewise
 * @param shares the jumps that move each person with some probability; the other jumps move a given number
 * @param wandering a pair for each variable with diffusion or drift: the variable, and the compartment that compensates
 *     to keep their total, or -1
 * @param counterOutputs the output that each counter serves; the position after the last output stands for the derived
 *     values
 */
public record ParticleLayout(
        int moves,
        boolean isSimulation,
        SparsePattern slopes,
        PassageLayout passages,
        List<Integer> people,
        List<Integer> delayed,
        List<Integer> infected,
        List<List<Integer>> exits,
        List<Integer> tables,
        List<List<Integer>> jumps,
        List<Integer> shares,
        List<List<Integer>> wandering,
        List<Integer> counterOutputs) {
    /** The offset of the setting for the number of particles. */
    public static final int PARTICLES = 1;

    /** The offset of the seed. */
    public static final int SEED = 2;

    /** The offset of the setting that is above 0 if there is environmental noise. */
    public static final int ENVIRONMENTAL = 3;

    /**
     * The offset of the first fixed hazard, which is a compartment's total exit hazard if that depends only on
     * parameters.
     */
    public static final int FIXED_HAZARDS = 4;

    /** The most fixed hazards that get tables, each of which takes 0.5 MB. */
    public static final int MOST_TABLES = 12;
}
