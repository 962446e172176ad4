package org.episcope.estimation.run;

import java.util.List;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import org.episcope.estimation.Check;
import org.episcope.estimation.text.Decimals;

/** Compares the values of an output with what a filter predicted a row ahead. */
final class PredictionCheck {
    private static final int FEWEST_TO_JUDGE_WIDTH = 15;

    /** Under this count, chance alone makes a band wide. */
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
     * Returns a warning if the bands around a count are too wide: far wider than its errors, or wider than the changes from
     * one period to the next, which need no model. Values that are not whole may be exact, and then every band is too wide.
     */
    static Optional<String> ofWidth(Check check, List<double[]> all, int column) {
        List<double[]> rows = all.stream()
                .filter(row -> !Double.isNaN(row[column] + row[column + 3]))
                .toList();
        if (rows.size() < FEWEST_TO_JUDGE_WIDTH
                || check.inside() < 0.975 * check.rows()
                || rows.stream().anyMatch(row -> row[column] % 1 != 0)) return Optional.empty();
        List<double[]> large = rows.stream()
                .filter(row -> row[column + 1] >= LEAST_TO_JUDGE_WIDTH)
                .toList();
        if (large.size() < FEWEST_TO_JUDGE_WIDTH) return Optional.empty();
        double[] widths = large.stream()
                .mapToDouble(row -> Math.log1p(row[column + 3]) - Math.log1p(row[column + 2]))
                .sorted()
                .toArray();
        double width = widths[widths.length / 2];
        // A normal error is on average a fifth of its 95% band, give or take 0.15 of that band in each row.
        double share = large.stream()
                .mapToDouble(row -> Math.abs(Math.log1p(row[column]) - Math.log1p(row[column + 1]))
                        / (Math.log1p(row[column + 3]) - Math.log1p(row[column + 2])))
                .average()
                .orElseThrow();
        boolean beyondErrors =
                width > Math.log(2) && share < Math.min(0.12, 0.2035 - 3.5 * 0.154 / Math.sqrt(large.size()));
        boolean beyondChanges = width > Math.log(30) && 0.2035 * width > check.naiveError();
        if (!beyondErrors && !beyondChanges) return Optional.empty();
        return Optional.of(
                "the predicted bands of `" + check.output() + "` are too wide: their ends are typically "
                        + Decimals.text(Decimals.round(Math.exp(width), 3)) + " times apart, "
                        + (beyondErrors ? "far more than its errors need" : "more than \"same as last period\" needs")
                        + ", so it means little that they hold the values. Fit the noise and the drift, or give them priors, and model any season");
    }

    private static Check ofNeighbours(String output, boolean isCount, List<double[]> rows, int column) {
        DoubleUnaryOperator scale = isCount ? Math::log1p : value -> value;
        int present = 0;
        int inside = 0;
        int pairs = 0;
        double error = 0;
        double naive = 0;
        double previous = Double.NaN;
        for (double[] row : rows) {
            double value = scale.applyAsDouble(row[column]);
            present += Double.isNaN(value + row[column + 2]) ? 0 : 1;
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
}
