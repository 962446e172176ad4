package org.episcope.estimation.series;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.episcope.estimation.time.TimeAxis;
import org.episcope.runtime.Description;

/** Gives the values of a model's {@code from} clauses. */
final class DataScales {
    /** Digits beyond these are taken for the rounding errors of a spreadsheet. */
    private static final MathContext DIGITS = new MathContext(10);

    private DataScales() {}

    /** Returns {@code first(y)} or {@code resolution(y)}, unless the series has no value of y. */
    static Optional<Double> of(String source, Description description, List<OutputColumn> outputs, TimeAxis axis) {
        int output = description.outputs().indexOf(source.substring(source.indexOf('(') + 1, source.length() - 1));
        if (output < 0) return Optional.empty();
        OutputColumn column = outputs.get(output);
        double[] values = Doubles.present(column.values);
        if (values.length == 0) return Optional.empty();
        double resolution = Arrays.stream(Doubles.known(column.values))
                .filter(row -> !column.ranges.containsKey(column.times[row]))
                .mapToDouble(row -> lastPlace(column.values[row]))
                .min()
                .orElse(lastPlace(2 * values[0]));
        if (source.startsWith("resolution")) return Optional.of(resolution);
        double first = values[0] == 0 ? resolution / 2 : values[0];
        return Optional.of(description.isCount(output) ? first * axis.unit() / column.period.mean() : first);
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
