package org.episcope.estimation.run;

import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.episcope.estimation.Check;

/** Compares the values of an output with what a filter predicted a row ahead. */
final class PredictionCheck {
    private PredictionCheck() {}

    /** Takes the column of the reported value, which the prediction and its two ends follow. */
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
