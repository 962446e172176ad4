package org.episcope.estimation.series;

import java.time.LocalDate;
import java.util.Arrays;
import org.episcope.estimation.time.TimeAxis;
import org.episcope.runtime.internal.model.TimeLayout;

/**
 * Estimates the day-of-week factors of a daily count, from the ratios of the counts to their centred 7-day mean. The
 * factors are shrunk towards 1 only as far as chance could explain their differences, so a day on which nothing is ever
 * reported keeps a factor near 0.
 */
final class WeekdayPattern {
    /** The negative binomial dispersion that is assumed for the counts when the ratios are weighted. */
    private static final double DISPERSION = 20;

    /**
     * Each ratio is clipped to this many standard deviations from its weekday's factor, so that a single backlog has
     * little effect.
     */
    private static final double CLIP = 2.5;

    private final double[] factors = {1, 1, 1, 1, 1, 1, 1};
    private final long[] days;
    private final double[] counts;

    /** How many days each count covers. */
    private final double[] lengths;

    WeekdayPattern(OutputColumn column, TimeAxis axis) {
        double daysInValue = TimeLayout.days(axis.modelUnit()) / axis.unit();
        boolean isDaily = axis.isDated() && Math.abs(column.period.mean() * daysInValue - 1) < 1e-3;
        int[] rows = isDaily ? Doubles.known(column.values) : new int[0];
        days = Arrays.stream(rows)
                .mapToLong(row -> Math.round(axis.day(column.times[row])))
                .toArray();
        counts = Arrays.stream(rows).mapToDouble(row -> column.values[row]).toArray();
        lengths = Arrays.stream(rows)
                .mapToDouble(row -> column.cover == OutputColumn.Cover.UNBROKEN && row > 0
                        ? (column.times[row] - column.times[row - 1]) * daysInValue
                        : 1)
                .toArray();
        for (int round = 0; round < 6 && rows.length > 0; round++) refine(round > 0);
    }

    /** Returns the factor of a day of the week, numbered from 1 for Monday to 7 for Sunday. */
    double factor(int weekday) {
        return factors[weekday - 1];
    }

    private int weekday(int row) {
        return LocalDate.ofEpochDay(days[row]).getDayOfWeek().getValue() - 1;
    }

    /**
     * Returns a row's expected count without the day-of-week effect, or 0 if its centred week extends past an end of
     * the series.
     */
    private double level(int row) {
        if (days[row] - 3 < days[0] || days[row] + 3 > days[days.length - 1]) return 0;
        double sum = 0;
        double exposure = 0;
        for (int k = Math.max(0, row - 3); k <= Math.min(days.length - 1, row + 3); k++) {
            if (Math.abs(days[k] - days[row]) > 3) continue;
            sum += counts[k];
            exposure += lengths[k] * factors[weekday(k)];
        }
        return exposure > 0 ? lengths[row] * sum / exposure : 0;
    }

    private void refine(boolean clips) {
        double[] weights = new double[7];
        double[] sums = new double[7];
        double[] poissonParts = new double[7];
        double[] squaredWeights = new double[7];
        // The sum of squared standardised residuals, which estimates the ratios' variance relative to the assumed one.
        // It starts with one pseudo-observation that agrees with the assumption.
        double scatter = 1;
        int rows = 1;
        for (int row = 0; row < days.length; row++) {
            double level = level(row);
            if (!(level > 0)) continue;
            int day = weekday(row);
            double weight = 1 / (1 / level + 1 / DISPERSION);
            double ratio = counts[row] / level;
            double deviation = Math.sqrt((factors[day] + 1 / level) / level + factors[day] * factors[day] / DISPERSION);
            double reach = CLIP * deviation;
            if (factors[day] * level > 1) {
                scatter += Math.min(CLIP * CLIP, Math.pow((ratio - factors[day]) / deviation, 2));
                rows++;
            }
            weights[day] += weight;
            sums[day] +=
                    weight * (clips ? Math.max(factors[day] - reach, Math.min(factors[day] + reach, ratio)) : ratio);
            poissonParts[day] += weight * weight / level;
            squaredWeights[day] += weight * weight;
        }
        double[] errors = new double[7];
        double spread = 0;
        double seen = 0;
        for (int day = 0; day < 7; day++) {
            if (weights[day] == 0) continue;
            double raw = sums[day] / weights[day];
            // Add half a case, so that a factor estimated as 0 still has a positive variance.
            double least = raw + 0.5 * poissonParts[day] / (weights[day] * weights[day]);
            errors[day] = (least * poissonParts[day] + raw * raw * squaredWeights[day] / DISPERSION)
                    / (weights[day] * weights[day])
                    * (clips ? scatter / Math.max(1, rows - 7) : 1);
            spread += (raw - 1) * (raw - 1) - errors[day];
            seen++;
        }
        double between = Math.max(0, spread / Math.max(1, seen));
        double total = 0;
        for (int day = 0; day < 7; day++) {
            factors[day] =
                    weights[day] == 0 ? 1 : 1 + (sums[day] / weights[day] - 1) * between / (between + errors[day]);
            total += weights[day] == 0 ? 0 : factors[day];
        }
        for (int day = 0; day < 7; day++) {
            if (weights[day] > 0) factors[day] *= seen / total;
        }
    }
}
