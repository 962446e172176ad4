package org.episcope.cli;

import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import org.episcope.estimation.Check;
import org.episcope.estimation.DataSet;
import org.episcope.estimation.Estimates;
import org.episcope.estimation.Report;
import org.episcope.estimation.text.Decimals;
import org.episcope.estimation.text.RepeatedWarnings;
import org.episcope.estimation.text.Text;
import org.jspecify.annotations.Nullable;

/** Takes the series' results in order: writes their rows, says what went wrong, and gathers the report. */
final class Results {
    private final Terminal terminal;
    private final RepeatedWarnings warnings;
    private final DataSet data;
    private final Destination destination;
    private final @Nullable Report report;
    private final List<Check> checks = new ArrayList<>();
    private final DoubleSummaryStatistics logLikelihoods = new DoubleSummaryStatistics();
    private int finished;
    private int failed;
    private boolean hasHeader;

    /** What became of one series; {@code estimates} is null if it could not start. */
    @SuppressWarnings("ArrayRecordComponent") // Encoded by the worker, so that the writer only copies.
    record Result(List<String> group, @Nullable Estimates estimates, byte[] csv, Optional<String> failure) {}

    Results(Terminal terminal, DataSet data, Destination destination, @Nullable Report report) {
        this.terminal = terminal;
        this.data = data;
        this.destination = destination;
        this.report = report;
        warnings = new RepeatedWarnings(terminal::warn);
    }

    static String name(List<String> group) {
        return group.stream().filter(part -> !part.isEmpty()).collect(Collectors.joining(", "));
    }

    /** Returns what a message about one series begins with. */
    static String prefix(List<String> group) {
        return group.isEmpty() ? "" : Text.quote(name(group)) + ": ";
    }

    void take(Result result) {
        String name = name(result.group());
        String prefix = prefix(result.group());
        Estimates estimates = result.estimates();
        if (estimates != null) {
            if (!hasHeader && (estimates.size() > 0 || result.failure().isEmpty())) {
                destination.write(estimates.csvHeader(data.groupColumns()));
                hasHeader = true;
            }
            destination.write(result.csv());
            warnings.add(result.group(), estimates.warnings());
            estimates.notes().forEach(note -> terminal.note(prefix + note));
            checks.addAll(estimates.checks());
            estimates.logLikelihood().ifPresent(logLikelihoods);
            if (report != null) report.add(name, estimates);
        } else if (report != null) {
            report.addFailure(name, result.failure().orElse(""));
        }
        result.failure().ifPresent(failure -> {
            terminal.note("error: " + prefix + failure);
            failed++;
        });
        if (data.size() > 1) terminal.progress(++finished + " of " + data.size() + " series");
    }

    boolean hasRows() {
        return hasHeader;
    }

    boolean anySucceeded() {
        return failed < data.size();
    }

    /** Prints the likelihood and the checks, pooled over the series, and returns the exit status. */
    int finish() {
        warnings.finish();
        terminal.clearProgress();
        if (logLikelihoods.getCount() == data.size())
            terminal.note("log-likelihood " + Decimals.text(logLikelihoods.getSum()));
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
                    terminal.note(new Check(
                                    output,
                                    all.stream().mapToInt(Check::rows).sum(),
                                    all.stream().mapToInt(Check::inside).sum(),
                                    mean.applyAsDouble(Check::error),
                                    mean.applyAsDouble(Check::naiveError))
                            .describe());
                });
        if (failed > 0 && data.size() > 1) terminal.note("error: " + failed + " of " + data.size() + " series failed");
        return failed > 0 ? Failure.BAD_INPUT : 0;
    }
}
