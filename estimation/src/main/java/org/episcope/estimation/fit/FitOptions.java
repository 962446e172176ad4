package org.episcope.estimation.fit;

import java.util.List;
import java.util.function.IntConsumer;

/**
 * What to fit.
 *
 * @param unknowns parameters, and states whose starting values are sought
 * @param progress is told the number of runs so far, from several threads
 */
public record FitOptions(List<String> unknowns, IntConsumer progress) {}
