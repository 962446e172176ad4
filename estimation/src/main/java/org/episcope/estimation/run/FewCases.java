package org.episcope.estimation.run;

import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.episcope.estimation.series.Step;
import org.episcope.estimation.text.Decimals;
import org.episcope.runtime.Description;
import org.episcope.runtime.internal.model.TimeLayout;

/**
 * Detects a run whose latest estimate of the reproduction number mostly reflects the prior, because there were too few
 * recent cases.
 */
public final class FewCases {
    /** The names that are taken for a reproduction number. */
    private static final Pattern RT = Pattern.compile("(?i)R_?(t|e|eff)");

    /** This many cases give Rt a coefficient of variation of 0.3 (Cori and others 2013). */
    private static final int FEWEST = 12;

    /** Recent cases are counted over this many weeks, or over this many rows if that is a longer time. */
    private static final int WEEKS = 4;

    private FewCases() {}

    /** Returns a warning if the model has a reproduction number whose interval is wide, and only a few cases were reported lately. */
    public static Optional<String> warning(RunResult result) {
        ResultColumns columns = result.columns();
        Description names = columns.description();
        int rows = result.rows().size() - result.forecastRows();
        int rt = IntStream.range(names.states().size(), names.estimates().size())
                .filter(i -> RT.matcher(names.estimates().get(i)).matches())
                .findFirst()
                .orElse(-1);
        if (rt < 0 || rows == 0 || !columns.isPredicted()) return Optional.empty();
        double[] last = result.rows().get(rows - 1);
        // Do not warn if the limits of Rt's interval are within a factor of 1.5: the model then determines Rt without
        // recent cases.
        if (!(last[3 * rt + 2] > 1.5 * last[3 * rt + 1])) return Optional.empty();
        List<Step> steps = result.steps();
        double since = steps.get(rows - 1).time() - 7 * WEEKS / TimeLayout.days(names.timeUnit());
        double cases = 0;
        for (int row = rows - 1;
                row >= 0 && (row >= rows - WEEKS || steps.get(row).time() > since);
                row--) {
            double[] values = steps.get(row).ends(true);
            for (int j = 0; j < values.length; j++) {
                if (Double.isNaN(values[j])) continue;
                if (!names.isCount(j) || values[j] != Math.rint(values[j])) return Optional.empty();
                cases += values[j];
            }
        }
        if (cases >= FEWEST) return Optional.empty();
        return Optional.of("there are too few cases to show a trend: the last weeks have " + Decimals.text(cases)
                + ", and a trend needs about " + FEWEST + ". The latest `"
                + names.estimates().get(rt)
                + "` mostly reflects the prior, and not the data");
    }
}
