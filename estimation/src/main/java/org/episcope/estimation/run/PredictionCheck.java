package org.episcope.estimation.run;

import org.episcope.estimation.series.Percentiles;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.episcope.estimation.Check;
import org.episcope.estimation.text.Decimals;

/** Compares the values of an output with what a filter predicted a row ahead. */
final class PredictionCheck {
    private static final int FEWEST_TO_JUDGE_WIDTH = 15;

    /** Under this count, chance alone makes an interval wide. */
    private static final double LEAST_TO_JUDGE_WIDTH = 10;

    private PredictionCheck() {}

    /** Takes the column of the reported value, which the prediction and its two ends follow. */
    static Check of(String output, boolean isCount, List<double[]> rows, int column) {
        Check check = ofNeighbours(output, isCount, rows, column);
        // Where the rows are closer than the reports, the period before is the last row that has a value.
        return Double.isNaN(check.error())
                ? ofNeighbours(
                        output,
                        isCount,
                        rows.stream().filter(row -> !Double.isNaN(row[column])).toList(),
                        column)
                : check;
    }

    /**
     * Returns a warning if the intervals around a count are too wide: far wider than its errors, or wider than the changes from
     * one period to the next, which need no model. Values that are not whole may be exact, and then every interval is too wide.
     */
    static Optional<String> ofWidth(Check check, List<double[]> all, int column) {
        if (check.inside() < 0.975 * check.rows()) return Optional.empty();
        double[] widths = new double[all.size()];
        int large = 0;
        double shares = 0;
        for (double[] row : all) {
            if (Double.isNaN(row[column] + row[column + 3])) continue;
            if (row[column] != Math.rint(row[column])) return Optional.empty();
            if (!(row[column + 1] >= LEAST_TO_JUDGE_WIDTH)) continue;
            widths[large] = logRatio(row[column + 3], row[column + 2]);
            shares += Math.abs(logRatio(row[column], row[column + 1])) / widths[large++];
        }
        if (large < FEWEST_TO_JUDGE_WIDTH) return Optional.empty();
        double width = Percentiles.median(Arrays.copyOf(widths, large));
        // A normal error is on average a fifth of its 95% interval, give or take 0.15 of that interval in each row.
        double share = shares / large;
        boolean beyondErrors = width > Math.log(2) && share < Math.min(0.12, 0.2035 - 3.5 * 0.154 / Math.sqrt(large));
        boolean beyondChanges = width > Math.log(30) && 0.2035 * width > check.naiveError();
        if (!beyondErrors && !beyondChanges) return Optional.empty();
        return Optional.of(
                "the predicted intervals of `" + check.output() + "` are too wide: their ends are typically "
                        + Decimals.text(Decimals.round(Math.exp(width), 3)) + " times apart, "
                        + (beyondErrors ? "far more than its errors need" : "more than \"same as last period\" needs")
                        + ", so their high coverage means little. Fit the noise and the drift, or give them priors, and model any season");
    }

    private static double logRatio(double count, double other) {
        return Math.log((1 + count) / (1 + other));
    }

    private static Check ofNeighbours(String output, boolean isCount, List<double[]> rows, int column) {
        int present = 0;
        int inside = 0;
        int pairs = 0;
        double error = 0;
        double naive = 0;
        double previous = Double.NaN;
        for (double[] row : rows) {
            double value = row[column];
            present += Double.isNaN(value + row[column + 2]) ? 0 : 1;
            inside += row[column + 2] <= row[column] && row[column] <= row[column + 3] ? 1 : 0;
            if (!Double.isNaN(value + previous)) {
                pairs++;
                error += Math.abs(isCount ? logRatio(value, row[column + 1]) : value - row[column + 1]);
                naive += Math.abs(isCount ? logRatio(value, previous) : value - previous);
            }
            previous = value;
        }
        return new Check(output, present, inside, error / pairs, naive / pairs);
    }
}
