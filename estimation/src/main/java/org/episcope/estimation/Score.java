package org.episcope.estimation;

import java.io.Serializable;

/**
 * The scores of some forecasts of one output against the values that were finally reported.
 *
 * @param horizon the number of periods ahead, or 0 for all horizons together
 * @param score the mean weighted interval score, in the output's unit; lower is better
 * @param baseline the same score for a flat forecast from the last value
 * @param within50 the coverage of the central 50% interval, as a fraction
 * @param within95 the coverage of the central 95% interval, as a fraction
 */
public record Score(
        String target, int horizon, int forecasts, double score, double baseline, double within50, double within95)
        implements Serializable {
    /**
     * Returns the score divided by the baseline's score. A value under 1 means that the forecasts beat the baseline.
     */
    public double relative() {
        return score / baseline;
    }
}
