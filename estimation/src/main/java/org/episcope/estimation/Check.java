package org.episcope.estimation;

import org.episcope.estimation.text.Decimals;
import org.episcope.estimation.text.Text;

/**
 * The accuracy of a filter's one-step-ahead predictions of one output. The errors are mean absolute errors, of
 * log(value + 1) for a count and of the value itself otherwise. They are averaged over the rows that have a value and
 * follow a row with a value.
 *
 * @param rows how many rows have a value
 * @param inside how many of those values lay in the 95% prediction interval
 * @param naiveError the error of the naive prediction "same as last period"
 */
public record Check(String output, int rows, int inside, double error, double naiveError) {
    /**
     * Returns whether the predictions are acceptable. They are not if the intervals cover fewer than 80% of the values,
     * or if the error is over 1.5 times the naive error. With fewer than 10 rows, the result is always true.
     */
    public boolean fits() {
        return rows < 10 || (inside >= 0.8 * rows && !(naiveError > 0 && error > 1.5 * naiveError));
    }

    /** Returns the figures in plain words. */
    public String describe() {
        String coverage = inside + " of " + Text.count(rows, "value") + " of `" + output + "`"
                + (rows == 0 ? "" : " (" + Math.round(100.0 * inside / rows) + "%)")
                + " lay inside the predicted 95% interval";
        return Double.isNaN(error)
                ? coverage
                : coverage + "; the error one step ahead is " + brief(error) + ", against " + brief(naiveError)
                        + " for \"same as last period\"";
    }

    private static String brief(double value) {
        return Decimals.text(Decimals.round(value, 3));
    }
}
