package org.episcope.runtime.internal.model;

import java.util.List;
import org.episcope.runtime.Description;
import org.episcope.runtime.Noise;

/**
 * The names in a model, in the order of a generated class's arrays, with its stages and delays written out.
 *
 * @param parameters the model's, then an observer's own
 * @param outputs all of a model class's, or those that an observer reads
 * @param counts the positions of the outputs that are summed over their period
 * @param infectedGroups the infected states, grouped by the flows that connect them; each group can fall to a very low
 *     level independently of the others
 * @param totals the states in each sum that is declared to be known
 * @param remainders for each total, the state whose starting value is declared as the total minus the others, or -1
 * @param requirements the error message for each condition that the parameters must meet
 */
public record ModelLayout(
        String name,
        TimeLayout time,
        TableLayout table,
        List<String> states,
        List<String> parameters,
        PriorLayout priors,
        InputLayout inputs,
        List<String> uncertain,
        List<String> outputs,
        List<Integer> counts,
        List<Noise> noises,
        List<String> derived,
        List<Description.Flow> flows,
        List<List<Integer>> infectedGroups,
        List<List<Integer>> totals,
        List<Integer> remainders,
        List<String> requirements) {}
