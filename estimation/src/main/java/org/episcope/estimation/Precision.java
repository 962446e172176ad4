package org.episcope.estimation;

/**
 * The expected precision of a target's estimate under one {@link Candidate}.
 *
 * @param relativeError for a filter, the standard deviation of the target's logarithm; for an interval observer, the
 *     half-width of the bounds divided by their midpoint
 */
public record Precision(String candidate, String target, double relativeError) {}
