package org.episcope.estimation;

import static org.episcope.estimation.text.TextTable.number;
import static org.episcope.estimation.text.TextTable.range;
import static org.episcope.estimation.text.TextTable.table;

import java.time.LocalDate;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.episcope.estimation.text.CsvText;
import org.episcope.estimation.text.Decimals;
import org.episcope.runtime.Configurable;
import org.episcope.runtime.Description;

/**
 * The result of a fit: maximum-likelihood estimates, or with priors the posterior medians and 95% credible intervals.
 *
 * @param warnings the reasons to distrust the fit
 * @param dates the fitted values that are dates, by name
 * @param draws equally weighted draws of the unknowns from the posterior; empty if there are no priors
 */
public record Fit(
        List<Value> values,
        double logLikelihood,
        List<String> warnings,
        Map<String, Dates> dates,
        List<Map<String, Double>> draws) {
    /** Creates a result that has no dates and no posterior draws. */
    public Fit(List<Value> values, double logLikelihood, List<String> warnings) {
        this(values, logLikelihood, warnings, Map.of(), List.of());
    }

    /**
     * A fitted date with its 95% interval. The estimate is rounded to the nearest start of a day, and the limits are
     * rounded outwards. An unbounded limit is {@link LocalDate#MIN} or {@link LocalDate#MAX}.
     */
    public record Dates(LocalDate estimate, LocalDate lower, LocalDate upper) {}

    /** A fitted parameter, starting value or derived value, with its 95% interval. */
    public record Value(String name, double estimate, double lower, double upper) {}

    /** Gives a model or an observer the fitted parameters and starting values, and returns it. */
    public <T extends Configurable> T applyTo(T target) {
        Description names = target.description();
        Map<String, Double> parameters = new HashMap<>();
        for (Value value : values) {
            if (!names.states().contains(value.name()) && !names.derived().contains(value.name()))
                parameters.put(value.name(), value.estimate());
        }
        target.set(parameters);
        for (Value value : values) {
            if (names.states().contains(value.name())) target.setInitial(value.name(), value.estimate());
        }
        return target;
    }

    /** Returns the values as CSV, which {@code --parameters} reads. */
    public String csv() {
        return values.stream()
                .map(value -> CsvText.cell(value.name()) + cells(value).collect(Collectors.joining(",", ",", "\n")))
                .collect(Collectors.joining("", "parameter,estimate,lower,upper\n", ""));
    }

    private Stream<String> cells(Value value) {
        Dates date = dates.get(value.name());
        if (date == null)
            return Stream.of(value.estimate(), value.lower(), value.upper()).map(Decimals::text);
        return Stream.of(date.estimate(), date.lower(), date.upper())
                .map(day -> day.equals(LocalDate.MIN) ? "-inf" : day.equals(LocalDate.MAX) ? "inf" : day.toString());
    }

    /** Returns the values with their intervals, in a few lines for a person to read. */
    public String summary() {

        boolean isPosterior = !draws().isEmpty();
        List<List<String>> rows = new ArrayList<>(
                List.of(List.of("", "estimate", isPosterior ? "95% credible interval" : "95% confidence interval")));
        for (Value value : values()) {
            Dates date = dates().get(value.name());
            rows.add(
                    date == null
                            ? List.of(value.name(), number(value.estimate()), range(value.lower(), value.upper()))
                            : List.of(
                                    value.name(),
                                    date.estimate().toString(),
                                    day(date.lower()) + " to " + day(date.upper())));
        }
        return (isPosterior ? "Posterior medians:\n" : "Maximum-likelihood estimates:\n") + table(rows);
    }

    private static String day(LocalDate date) {
        return date.equals(LocalDate.MIN) || date.equals(LocalDate.MAX) ? "any time" : date.toString();
    }

    @Override
    public String toString() {
        return summary();
    }
}
