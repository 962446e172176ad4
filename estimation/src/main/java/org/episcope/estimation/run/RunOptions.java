package org.episcope.estimation.run;

/**
 * What a run computes beside the filtered estimates.
 *
 * @param smooths whether the estimates use the later rows too
 * @param forecastPeriods how many rows of forecast follow those of the data
 */
public record RunOptions(boolean smooths, int forecastPeriods) {}
