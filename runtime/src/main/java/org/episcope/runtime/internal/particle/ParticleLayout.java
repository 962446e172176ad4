package org.episcope.runtime.internal.particle;

import java.util.List;
import org.episcope.runtime.internal.numerics.SparsePattern;

/**
 * The layout of a particle filter. Its variables are the states, then the tracked parameters, then a counter for each flow
 * that an output counts. Each is a column with an entry for every particle; after them come a column for each output, one
 * for the argument of each output's noise, the particle at the start that each descends from, and the weights.
 *
 * <p>A step works in further columns, the moves: one for each flow, the levels of environmental noise, the deviation of each
 * wandering variable, and the change of each variable that has an equation.
 *
 * @param moves how many such columns there are
 * @param isSimulation whether it is one particle that takes shorter steps, and exact events where they are few
 * @param slopes how strongly each variable drives each other one, which sets the default step
 * @param people the states that hold whole numbers
 * @param delayed those of them that belong to a delay
 * @param infected those of them that hold the infection
 * @param exits the flows that leave each compartment of people together, or one flow that takes from none
 * @param tables for each of those groups, which of the fixed hazards is its total, or -1
 * @param jumps the jumps that move whole people, grouped likewise
 * @param shares the jumps that take each person with a chance; the others take a number
 * @param wandering each variable with a diffusion or a drift, and the compartment that makes up its total, or -1
 * @param counterOutputs the output that each counter serves; the position after the last output stands for the derived values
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

    /** The offset of the first fixed hazard: a compartment's whole hazard, where that depends on parameters alone. */
    public static final int FIXED_HAZARDS = 4;

    /** The most fixed hazards that get tables, each of which takes 0.5 MB. */
    public static final int MOST_TABLES = 12;
}
