package org.episcope.estimation;

/**
 * An outlier: a value that, given all rows, is more than 90% likely to be either a bad report or the sign of a sudden
 * real change.
 *
 * @param row the index of the value's row in the estimates
 * @param weight the probability, given all rows, that the value is not a bad report
 * @param isBorneOut whether the later rows make a real change more than 90% likely
 */
public record Suspect(int row, String output, double weight, boolean isBorneOut) {
    /** Returns the probability, given all rows, that the value is a bad report. */
    public double badReportProbability() {
        return 1 - weight;
    }
}
