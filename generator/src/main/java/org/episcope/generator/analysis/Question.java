package org.episcope.generator.analysis;

import java.util.List;
import java.util.Map;

/**
 * What to analyse. A name may be an array's, and then stands for each element.
 *
 * @param fitted values of parameters and states, which the next two go before
 * @param unknown the parameters that the data would have to show too
 * @param time when rates that change with time are frozen
 */
public record Question(
        Map<String, Double> fitted,
        Map<String, Double> parameters,
        Map<String, Double> initial,
        List<String> unknown,
        double time) {}
