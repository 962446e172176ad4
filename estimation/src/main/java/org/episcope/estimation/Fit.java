package org.episcope.estimation;

import java.util.List;
import java.util.stream.Collectors;
import org.episcope.estimation.text.CsvText;
import org.episcope.estimation.text.Decimals;

/**
 * The result of a maximum-likelihood fit.
 *
 * @param warnings the reasons to doubt it
 */
public record Fit(List<Value> values, double logLikelihood, List<String> warnings) {
    /** A fitted parameter or starting value, with its 95% interval. */
    public record Value(String name, double estimate, double lower, double upper) {}

    /** Returns the values as CSV, which {@code --parameters} reads. */
    public String csv() {
        return values.stream()
                .map(value -> String.join(
                                ",",
                                CsvText.cell(value.name()),
                                Decimals.text(value.estimate()),
                                Decimals.text(value.lower()),
                                Decimals.text(value.upper()))
                        + "\n")
                .collect(Collectors.joining("", "parameter,estimate,lower,upper\n", ""));
    }
}
