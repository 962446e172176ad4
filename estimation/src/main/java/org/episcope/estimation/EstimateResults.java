package org.episcope.estimation;

import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import org.episcope.estimation.text.Decimals;
import org.episcope.estimation.text.RepeatedWarnings;
import org.jspecify.annotations.Nullable;

/**
 * Receives the results of the series in order. It writes their rows, passes on their warnings and errors, and adds them
 * to the report.
 */
final class EstimateResults {
    private final Messages messages;
    private final RepeatedWarnings warnings;
    private final DataSet data;
    private final Rows destination;
    private final @Nullable Report report;
    private final List<Check> checks = new ArrayList<>();
    private final DoubleSummaryStatistics logLikelihoods = new DoubleSummaryStatistics();
    private int finished;
    private int failed;
    private boolean hasHeader;

    /** The outcome for one series; {@code estimates} is null if the run could not start. */
    @SuppressWarnings("ArrayRecordComponent") // Encoded by the worker, so that the writer only copies.
    record Result(List<String> group, @Nullable Estimates estimates, byte[] csv, Optional<String> failure) {}

    EstimateResults(Messages messages, DataSet data, Rows destination, @Nullable Report report) {
        this.messages = messages;
        this.data = data;
        this.destination = destination;
        this.report = report;
        warnings = new RepeatedWarnings(messages::warn);
    }

    void take(Result result) {
        String name = SeriesNames.of(result.group());
        String prefix = SeriesNames.prefix(result.group());
        Estimates estimates = result.estimates();
        if (estimates != null) {
            if (!hasHeader && (estimates.size() > 0 || result.failure().isEmpty())) {
                destination.write(estimates.csvHeader(data.groupColumns()));
                hasHeader = true;
            }
            destination.write(result.csv());
            if (estimates.size() > 0) messages.result(result.group(), estimates::summary);
            warnings.add(result.group(), estimates.warnings());
            estimates.notes().forEach(note -> messages.note(prefix + note));
            checks.addAll(estimates.checks());
            estimates.logLikelihood().ifPresent(logLikelihoods);
            if (report != null) report.add(name, estimates);
        } else if (report != null) {
            report.addFailure(name, result.failure().orElse(""));
        }
        result.failure().ifPresent(failure -> {
            messages.error(prefix + failure);
            failed++;
        });
        if (data.size() > 1) messages.progress(++finished + " of " + data.size() + " series");
    }

    /** Prints the likelihood and the checks, pooled over the series. */
    Job.Tally finish() {
        warnings.finish();

        if (logLikelihoods.getCount() == data.size())
            messages.note("log-likelihood " + Decimals.text(logLikelihoods.getSum()));
        checks.stream()
                .filter(check -> check.rows() > 0)
                .collect(Collectors.groupingBy(Check::output, LinkedHashMap::new, Collectors.toList()))
                .forEach((output, all) -> {
                    List<Check> scored = all.stream()
                            .filter(check -> !Double.isNaN(check.error()))
                            .toList();
                    ToDoubleFunction<ToDoubleFunction<Check>> mean = error -> scored.stream()
                                    .mapToDouble(check -> check.rows() * error.applyAsDouble(check))
                                    .sum()
                            / scored.stream().mapToInt(Check::rows).sum();
                    messages.note(new Check(
                                    output,
                                    all.stream().mapToInt(Check::rows).sum(),
                                    all.stream().mapToInt(Check::inside).sum(),
                                    mean.applyAsDouble(Check::error),
                                    mean.applyAsDouble(Check::naiveError))
                            .describe());
                });
        return Job.Tally.reported(data.size(), failed, hasHeader, messages);
    }
}
