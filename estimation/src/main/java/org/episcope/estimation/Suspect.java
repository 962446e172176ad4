package org.episcope.estimation;

/**
 * A value that was rarer under its prediction than 4 normal deviations.
 *
 * @param row its position among the rows of the estimates
 * @param weight how much it counted, from 0 to 1
 * @param isBorneOut whether the rows that followed lay on the same side, so that the filter took it as a real change
 */
public record Suspect(int row, String output, double weight, boolean isBorneOut) {}
