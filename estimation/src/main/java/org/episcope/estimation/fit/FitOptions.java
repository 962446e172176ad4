package org.episcope.estimation.fit;

import java.util.List;
import java.util.function.IntConsumer;

/**
 * What to fit.
 *
 * @param unknowns parameters, and states whose starting values are sought; none for all that have a prior and were not set
 * @param derived the derived values whose value at the start is wanted too
 * @param progress is told the number of runs so far, from several threads
 */
public record FitOptions(List<String> unknowns, List<String> derived, IntConsumer progress) {}
