package org.episcope.estimation.fit;

import java.util.List;
import java.util.function.IntConsumer;

/**
 * What to fit.
 *
 * @param unknowns the parameters, and the states whose initial values are to be estimated; if empty, all the parameters
 *     that have a prior and were not set
 * @param derived the derived quantities, such as R0, whose values at the start time are also reported
 * @param progress receives the number of filter runs so far, and is called from several threads
 */
public record FitOptions(List<String> unknowns, List<String> derived, IntConsumer progress) {}
