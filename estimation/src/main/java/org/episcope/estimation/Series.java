package org.episcope.estimation;

import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.episcope.estimation.series.PreparedSeries;

/** The rows of one place, ready for an observer: in time order, with periods, gaps and running totals settled. */
public final class Series {
    final PreparedSeries prepared;

    /** The names that tell it from the other series of its table. */
    final List<String> group;

    Series(PreparedSeries prepared) {
        this(prepared, List.of());
    }

    Series(PreparedSeries prepared, List<String> group) {
        this.prepared = prepared;
        this.group = group;
    }

    /**
     * Makes a series from numbers. Each count covers the time since the row before it, or since the start.
     *
     * @param values for each time, a value for each output that the observer reads; NaN where one is missing
     */
    public static Series of(double start, double[] times, double[][] values) {
        return new Series(PreparedSeries.of(start, times, values, values));
    }

    /** Makes a series in which each value lies between two ends, as {@link org.episcope.runtime.Observer#update(double, double[], double[])} takes them. */
    public static Series of(double start, double[] times, double[][] lower, double[][] upper) {
        return new Series(PreparedSeries.of(start, times, lower, upper));
    }

    /** Returns the parameters that the table gives for this series. */
    public Map<String, Double> parameters() {
        return prepared.parameters();
    }

    /** Returns the date of the row at {@code t} = 0, if the table or the model has dates. */
    public Optional<LocalDate> origin() {
        return Optional.ofNullable(prepared.axis().zero());
    }

    /** Returns what had to be mended in these rows. */
    public List<String> warnings() {
        return prepared.warnings();
    }
}
