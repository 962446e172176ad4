package org.episcope.estimation;

import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.episcope.estimation.table.Decimals;
import org.episcope.estimation.table.Text;

/**
 * How well a filter predicted one output, a row ahead. Errors are mean absolute errors over the rows that follow a
 * row with a value: of log(value + 1) for a count, and of the value itself otherwise.
 *
 * @param rows how many rows have a value
 * @param inside how many of those lay in the predicted 95% band
 * @param naiveError the error of predicting "same as last period"
 */
public record Check(String output, int rows, int inside, double error, double naiveError) {
    static Check of(String output, boolean isCount, List<double[]> rows, int column) {
        DoubleUnaryOperator scale = isCount ? Math::log1p : value -> value;
        int present = 0;
        int inside = 0;
        int pairs = 0;
        double error = 0;
        double naive = 0;
        double previous = Double.NaN;
        for (double[] row : rows) {
            double value = scale.applyAsDouble(row[column]);
            present += Double.isNaN(value) ? 0 : 1;
            inside += row[column + 2] <= row[column] && row[column] <= row[column + 3] ? 1 : 0;
            if (!Double.isNaN(value + previous)) {
                pairs++;
                error += Math.abs(value - scale.applyAsDouble(row[column + 1]));
                naive += Math.abs(value - previous);
            }
            previous = value;
        }
        return new Check(output, present, inside, error / pairs, naive / pairs);
    }

    /** Returns false if, over 10 rows or more, under 80% lay in the band, or the error is 1.5 times the naive one. */
    public boolean fits() {
        return rows < 10 || (inside >= 0.8 * rows && !(naiveError > 0 && error > 1.5 * naiveError));
    }

    /** Returns the figures in plain words. */
    public String describe() {
        String band = inside + " of " + Text.count(rows, "value") + " of `" + output + "`"
                + (rows == 0 ? "" : " (" + Math.round(100.0 * inside / rows) + "%)")
                + " lay inside the predicted 95% band";
        return Double.isNaN(error)
                ? band
                : band + "; the error one step ahead is " + brief(error) + ", against " + brief(naiveError)
                        + " for \"same as last period\"";
    }

    private static String brief(double value) {
        return Decimals.text(Decimals.round(value, 3));
    }
}
