package org.episcope.estimation;

import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.episcope.estimation.text.CsvText;
import org.episcope.estimation.text.Decimals;

/**
 * The result of a maximum-likelihood fit.
 *
 * @param warnings the reasons to doubt it
 * @param dates those of the values that are dates, by their names
 */
public record Fit(List<Value> values, double logLikelihood, List<String> warnings, Map<String, Dates> dates) {
    /** Takes a result in which no value is a date. */
    public Fit(List<Value> values, double logLikelihood, List<String> warnings) {
        this(values, logLikelihood, warnings, Map.of());
    }

    /**
     * A fitted date: the day whose start is nearest to the estimate, and days whose starts enclose its interval. An end
     * that is open is {@link LocalDate#MIN} or {@link LocalDate#MAX}.
     */
    public record Dates(LocalDate estimate, LocalDate lower, LocalDate upper) {}

    /** A fitted parameter or starting value, with its 95% interval. */
    public record Value(String name, double estimate, double lower, double upper) {}

    /** Returns the values as CSV, which {@code --parameters} reads. */
    public String csv() {
        return values.stream()
                .map(value -> CsvText.cell(value.name()) + cells(value).collect(Collectors.joining(",", ",", "\n")))
                .collect(Collectors.joining("", "parameter,estimate,lower,upper\n", ""));
    }

    private Stream<String> cells(Value value) {
        Dates date = dates.get(value.name());
        if (date == null) return Stream.of(value.estimate(), value.lower(), value.upper()).map(Decimals::text);
        return Stream.of(date.estimate(), date.lower(), date.upper())
                .map(day -> day.equals(LocalDate.MIN) ? "-inf" : day.equals(LocalDate.MAX) ? "inf" : day.toString());
    }
}
