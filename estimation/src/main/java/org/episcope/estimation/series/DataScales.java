package org.episcope.estimation.series;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.episcope.estimation.time.TimeAxis;
import org.episcope.runtime.Description;
import org.episcope.runtime.internal.model.TimeLayout;

/**
 * Computes the parameters that a model takes from the data with a {@code from} clause: an output's first value, its
 * resolution, or its day-of-week factors.
 */
final class DataScales {
    /**
     * The number of significant digits that are kept. Further digits are assumed to be a spreadsheet's rounding error.
     */
    private static final MathContext DIGITS = new MathContext(10);

    /** The two closest distinct values are assumed to differ by at most this many cases. */
    private static final int MOST_PARTS = 10;

    private DataScales() {}

    /**
     * Returns the value that a clause such as {@code first(y)} gives a parameter. The result is empty if the series has
     * no value of y.
     */
    static Optional<Double> of(
            String parameter, String source, Description description, List<OutputColumn> outputs, TimeAxis axis) {
        int output = description.outputs().indexOf(source.substring(source.indexOf('(') + 1, source.length() - 1));
        if (output < 0) return Optional.empty();
        OutputColumn column = outputs.get(output);
        double[] values = Doubles.present(column.values);
        if (values.length == 0) return Optional.empty();
        if (source.startsWith("weekday"))
            return Optional.of(new WeekdayPattern(column, axis).factor(parameter.charAt(parameter.length() - 2) - '0'));
        double resolution = resolution(column, values[0]);
        if (source.startsWith("resolution")) return Optional.of(resolution);
        if (!description.isCount(output)) return Optional.of(values[0] == 0 ? resolution / 2 : values[0]);
        // Average over the first whole week, to even out the days on which little is reported.
        double days = column.period.mean() / axis.unit() * TimeLayout.days(axis.modelUnit());
        int rows = (int) Math.min(values.length, Math.max(1, Math.round(7 / days)));
        double sum = Arrays.stream(values, 0, rows).sum();
        return Optional.of((sum == 0 ? resolution / 2 : sum) / rows * axis.unit() / column.period.mean());
    }

    private static double resolution(OutputColumn column, double first) {
        double[] exact = Arrays.stream(Doubles.known(column.values))
                .filter(row -> !column.ranges.containsKey(column.times[row]))
                .mapToDouble(row -> Math.abs(column.values[row]))
                .sorted()
                .distinct()
                .toArray();
        double place = Arrays.stream(exact).map(DataScales::lastPlace).min().orElse(lastPlace(2 * first));
        return place == 1 ? 1 : commonDivisor(exact, place);
    }

    /**
     * Returns the amount that one case adds to a rate. Counts that were divided by a population are all multiples of
     * that amount, apart from rounding. If the values have no common divisor beyond what chance would explain, the
     * result is {@code place}, the size of their last decimal place.
     */
    private static double commonDivisor(double[] sorted, double place) {
        double gap = Double.POSITIVE_INFINITY;
        for (int k = 0; k < sorted.length; k++) {
            double own = sorted[k] - (k == 0 ? 0 : sorted[k - 1]);
            if (own > 0) gap = Math.min(gap, own);
        }
        for (int parts = 1; parts <= MOST_PARTS && Double.isFinite(gap); parts++) {
            double divisor = gap / parts;
            // Accept a divisor only if the values would be very unlikely to lie this close to its multiples by chance.
            if (!(Math.pow(4 * place / divisor, sorted.length - 2.0) < 1e-6)) break;
            for (double value : sorted) {
                double cases = Math.rint(value / divisor);
                if (cases > 0) divisor = value / cases;
            }
            double found = divisor;
            if (Arrays.stream(sorted).allMatch(value -> Math.abs(Math.IEEEremainder(value, found)) <= 2 * place))
                return found;
        }
        return place;
    }

    private static double lastPlace(double value) {
        return BigDecimal.ONE
                .movePointLeft(Math.max(
                        0,
                        BigDecimal.valueOf(value)
                                .round(DIGITS)
                                .stripTrailingZeros()
                                .scale()))
                .doubleValue();
    }
}
