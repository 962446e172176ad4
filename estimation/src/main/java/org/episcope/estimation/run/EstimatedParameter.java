package org.episcope.estimation.run;

import org.episcope.runtime.internal.model.Prior;
import org.jspecify.annotations.Nullable;

/**
 * A parameter whose posterior uncertainty is included in a run's intervals.
 *
 * @param prior the parameter's prior, or null if it has none and the user supplied its draws
 */
@SuppressWarnings("ArrayRecordComponent")
public record EstimatedParameter(String name, @Nullable Prior prior, double[] draws) {}
