package org.episcope.estimation;

import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import org.episcope.estimation.series.PreparedSeries;
import org.episcope.estimation.series.Step;
import org.episcope.estimation.text.Text;
import org.episcope.estimation.time.TimeAxis;
import org.episcope.estimation.time.TimeFormat;
import org.episcope.runtime.Description;
import org.episcope.runtime.internal.model.TimeLayout;

/**
 * One time series, such as that of one place, ready for an observer. Its rows are in time order, and its reporting
 * periods, gaps and running totals have been resolved.
 */
public final class Series {
    final PreparedSeries prepared;

    /** The values of the grouping columns that identify this series in its table. */
    final List<String> group;

    Series(PreparedSeries prepared) {
        this(prepared, List.of());
    }

    Series(PreparedSeries prepared, List<String> group) {
        this.prepared = prepared;
        this.group = group;
    }

    /**
     * Makes a series from numbers. Each count covers the time since the row before it, or since the start. Results have dates
     * if the observer has an origin of time.
     *
     * @param values for each time, a value for each output that the observer reads; NaN where one is missing
     */
    public static Series of(double start, double[] times, double[][] values) {
        return new Series(PreparedSeries.of(start, times, values, values));
    }

    /**
     * Makes a series of interval-censored values, each known to lie between a lower and an upper limit, as in
     * {@link org.episcope.runtime.Observer#update(double, double[], double[])}.
     */
    public static Series of(double start, double[] times, double[][] lower, double[][] upper) {
        return new Series(PreparedSeries.of(start, times, lower, upper));
    }

    /**
     * Makes a series from dated rows. If the model declares no time origin, time is counted from 1 January of the year
     * of {@code start}.
     *
     * @param start the day at whose end the initial estimate applies; for counts, this is one period before the first
     *     row
     */
    public static Series of(Description observer, LocalDate start, List<LocalDate> dates, double[][] values) {
        LocalDate zero = observer.origin().orElse(start.withDayOfYear(1));
        ToDoubleFunction<LocalDate> time =
                date -> ChronoUnit.DAYS.between(zero, date) / TimeLayout.days(observer.timeUnit());
        PreparedSeries rows = PreparedSeries.of(
                time.applyAsDouble(start), dates.stream().mapToDouble(time).toArray(), values, values);
        return new Series(
                rows.on(new TimeAxis(TimeFormat.Scale.NUMBERS, 0, 1, rows.axis().period(), zero, observer.timeUnit())));
    }

    /** Returns the parameters that the table gives for this series. */
    public Map<String, Double> parameters() {
        return prepared.parameters();
    }

    /** Returns the date of the row at {@code t} = 0, if the table or the model has dates. */
    public Optional<LocalDate> origin() {
        return Optional.ofNullable(prepared.axis().zero());
    }

    /** Returns warnings about the corrections that were made to these rows. */
    public List<String> warnings() {
        return prepared.warnings();
    }

    @Override
    public String toString() {
        List<Step> steps = prepared.steps();
        return SeriesNames.prefix(group)
                + Text.count(steps.stream().filter(Step::isRow).count(), "row") + " from "
                + prepared.axis().label(steps.get(0).at()) + " to "
                + prepared.axis().label(steps.get(steps.size() - 1).at());
    }
}
