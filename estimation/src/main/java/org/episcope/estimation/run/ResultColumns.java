package org.episcope.estimation.run;

import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import org.episcope.runtime.BayesianFilter;
import org.episcope.runtime.BoundedObserver;
import org.episcope.runtime.Description;
import org.episcope.runtime.IntervalObserver;
import org.episcope.runtime.Observer;
import org.episcope.runtime.ParticleFilter;
import org.episcope.runtime.internal.observer.Capabilities;
import org.episcope.runtime.internal.observer.Reciprocals;

/**
 * The layout of a result's columns, and how an observer fills them.
 *
 * @param stride the number of columns for each estimate: 3 if it has lower and upper limits, and otherwise 1
 * @param predictions how many columns of prediction follow each output
 * @param isPredicted whether the observer predicts each row
 * @param isGuaranteed whether the limits are guaranteed bounds, as opposed to a 95% interval
 * @param hasExtinction whether a last column holds the probability that nobody is infected
 * @param divisors maps the index of each estimate that is one of the {@link Reciprocals} to the index of its divisor
 */
public record ResultColumns(
        Description description,
        int stride,
        int predictions,
        boolean isPredicted,
        boolean isGuaranteed,
        boolean hasExtinction,
        Map<Integer, Integer> divisors) {
    private static final String EXTINCTION = "p_extinct";

    /**
     * Returns the columns for an observer. A filter always has columns of predicted outputs, and other observers have
     * them only if there is a forecast.
     */
    public static ResultColumns of(Observer observer, boolean forecasts) {
        boolean predicts = observer instanceof BayesianFilter;
        int stride = observer instanceof BoundedObserver ? 3 : 1;
        Map<Integer, Integer> divisors = new HashMap<>();
        Description names = observer.description();
        List<Integer> ofDerived = Capabilities.of(observer, Reciprocals.class)
                .map(Reciprocals::divisors)
                .orElse(List.of());
        int firstDerived = names.estimates().size() - names.derived().size();
        for (int d = 0; d < ofDerived.size(); d++) {
            if (ofDerived.get(d) >= 0) divisors.put(firstDerived + d, firstDerived + ofDerived.get(d));
        }
        return new ResultColumns(
                observer.description(),
                stride,
                predicts || forecasts ? stride : 0,
                predicts,
                observer instanceof IntervalObserver,
                observer instanceof ParticleFilter filter
                        && !Double.isNaN(filter.statistic(ParticleFilter.Statistic.EXTINCT)),
                divisors);
    }

    public List<String> names() {
        List<String> columns = new ArrayList<>();
        BiConsumer<String, Integer> add = (name, count) ->
                columns.addAll(List.of(name, name + "_lower", name + "_upper").subList(0, count));
        description.estimates().forEach(name -> add.accept(name, stride));
        columns.addAll(description.rebuilt());
        for (String name : description.outputs()) {
            columns.add(name);
            add.accept(name + "_predicted", predictions);
        }
        if (hasExtinction) columns.add(columns.contains(EXTINCTION) ? EXTINCTION + "_" : EXTINCTION);
        return List.copyOf(columns);
    }

    /** Returns the column of an output's reported value; its predictions follow it. */
    public int output(int index) {
        return stride * description.estimates().size() + description.rebuilt().size() + (1 + predictions) * index;
    }

    double[] row(Observer observer, double[] values) {
        double[] row = new double[output(values.length) + (hasExtinction ? 1 : 0)];
        Arrays.fill(row, Double.NaN);
        int at = estimates(observer, row);
        for (int i = 0, count = description.rebuilt().size(); i < count; i++) row[at++] = observer.rebuilt(i);
        for (int j = 0; j < values.length; j++, at += 1 + predictions) {
            row[at] = values[j];
            if (observer instanceof BayesianFilter filter) {
                row[at + 1] = filter.predicted(j);
                row[at + 2] = filter.predictedLower(j);
                row[at + 3] = filter.predictedUpper(j);
            }
        }
        return row;
    }

    /** Fills in the estimates, and returns how many columns they take. */
    int estimates(Observer observer, double[] row) {
        int at = 0;
        for (int i = 0, count = description.estimates().size(); i < count; i++) {
            row[at++] = observer.estimate(i);
            if (observer instanceof BoundedObserver bounded) {
                row[at++] = bounded.lower(i);
                row[at++] = bounded.upper(i);
            }
        }
        if (hasExtinction && observer instanceof ParticleFilter filter)
            row[row.length - 1] = filter.statistic(ParticleFilter.Statistic.EXTINCT);
        return at;
    }

    /** Guaranteed bounds are rounded outwards. */
    public RoundingMode rounding(int column) {
        int part = column < 3 * description.estimates().size()
                ? column % 3
                : column >= output(0) && predictions > 0 ? (column - output(0)) % 4 - 1 : 0;
        return !isGuaranteed() || part <= 0
                ? RoundingMode.HALF_EVEN
                : part == 1 ? RoundingMode.FLOOR : RoundingMode.CEILING;
    }
}
