package org.episcope.estimation;

/**
 * How well a target would be known under one {@link Candidate}.
 *
 * @param relativeError for a filter, the standard deviation of the target's logarithm; for an interval observer, half the
 *     width of the bounds over their middle
 */
public record Precision(String candidate, String target, double relativeError) {}
