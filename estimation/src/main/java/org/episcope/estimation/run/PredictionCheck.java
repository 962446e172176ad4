package org.episcope.estimation.run;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.episcope.estimation.Check;
import org.episcope.estimation.series.Percentiles;
import org.episcope.estimation.text.Decimals;

/** Compares the values of an output with a filter's one-step-ahead predictions. */
final class PredictionCheck {
    private static final int FEWEST_TO_JUDGE_WIDTH = 15;

    /**
     * Predicted counts below this are left out when the width of the intervals is judged, because Poisson noise alone
     * makes their intervals wide.
     */
    private static final double LEAST_TO_JUDGE_WIDTH = 10;

    private PredictionCheck() {}

    /**
     * Checks one output. {@code column} is the index of its reported value, which is followed by the prediction and the
     * lower and upper limits.
     */
    static Check of(String output, boolean isCount, List<double[]> rows, int column) {
        Check check = ofNeighbours(output, isCount, rows, column);
        // If no two adjacent rows both have a value, as for weekly reports in daily rows, compare each value with the
        // previous report instead.
        return Double.isNaN(check.error())
                ? ofNeighbours(
                        output,
                        isCount,
                        rows.stream().filter(row -> !Double.isNaN(row[column])).toList(),
                        column)
                : check;
    }

    /**
     * Returns a warning if the prediction intervals of a count are too wide. They are if they are far wider than the
     * prediction errors warrant, or wider than the naive prediction "same as last period" would need. Values that are
     * not whole numbers are not judged: they may be free of noise, and every interval would then seem too wide.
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
        // For a normal error, the absolute value divided by the width of the 95% interval has mean 0.2035 and standard
        // deviation 0.154.
        double share = shares / large;
        boolean beyondErrors = width > Math.log(2) && share < Math.min(0.12, 0.2035 - 3.5 * 0.154 / Math.sqrt(large));
        boolean beyondChanges = width > Math.log(30) && 0.2035 * width > check.naiveError();
        if (!beyondErrors && !beyondChanges) return Optional.empty();
        return Optional.of(
                "the predicted intervals of `" + check.output() + "` are too wide: their ends are typically "
                        + Decimals.text(Decimals.round(Math.exp(width), 3)) + " times apart, "
                        + (beyondErrors
                                ? "far more than the size of the prediction errors calls for"
                                : "more than the naive forecast \"same as last period\" would need")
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
