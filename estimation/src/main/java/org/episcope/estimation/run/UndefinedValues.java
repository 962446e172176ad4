package org.episcope.estimation.run;

import org.episcope.estimation.text.Text;
import org.episcope.runtime.Description;

/**
 * Empties the cells of undefined estimates, with a warning. For example, the derived value I / N is undefined where N
 * is 0.
 */
public final class UndefinedValues {
    private UndefinedValues() {}

    /** Empties the undefined cells in all rows, including those of a forecast. */
    public static void blank(RunResult result) {
        ResultColumns columns = result.columns();
        Description description = columns.description();
        int stride = columns.stride();
        boolean mayBeInfinite = columns.isGuaranteed();
        for (int i = 0; i < description.estimates().size(); i++) {
            int count = 0;
            for (double[] row : result.estimatedRows()) {
                boolean undefined = false;
                for (int c = stride * i; c < stride * (i + 1); c++) {
                    if (Double.isFinite(row[c]) || ((mayBeInfinite || result.hasLostIntervals()) && c % 3 != 0))
                        continue;
                    // A reciprocal, such as a doubling time, is unbounded on one side if its divisor's interval
                    // contains 0. That is expected, so it gets no warning.
                    undefined |=
                            !Double.isInfinite(row[c]) || !columns.divisors().containsKey(i);
                    row[c] = Double.NaN;
                }
                count += undefined ? 1 : 0;
            }
            if (count > 0) {
                result.warn("`" + description.estimates().get(i)
                        + (mayBeInfinite ? "` has no finite bound in " : "` or its interval is undefined in ")
                        + Text.count(count, "row")
                        + (mayBeInfinite
                                ? "; give each state a finite range, or an initial box with --initial X=lo..hi"
                                : ", whose cells are left empty"));
            }
        }
    }
}
