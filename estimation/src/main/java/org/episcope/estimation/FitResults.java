package org.episcope.estimation;

import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.episcope.estimation.text.CsvText;
import org.episcope.estimation.text.Decimals;
import org.jspecify.annotations.Nullable;

/**
 * Receives the fits of the series in order. It writes their rows and draws, and passes on their warnings and errors.
 */
final class FitResults {
    /** If the table has several series, at most this many draws are written for each. */
    private static final int DRAWS_FOR_EACH = 500;

    private final Messages messages;
    private final DataSet data;
    private final List<String> shared;
    private final Rows rows;
    private final @Nullable Rows draws;
    private @Nullable Fit previous;
    private double logLikelihood;
    private int failed;

    FitResults(Messages messages, DataSet data, List<String> shared, Rows rows, @Nullable Rows draws) {
        this.messages = messages;
        this.data = data;
        this.shared = shared;
        this.rows = rows;
        this.draws = draws;
    }

    private static String cells(List<String> group) {
        return group.stream().map(name -> CsvText.cell(name) + ",").collect(Collectors.joining());
    }

    /** Takes a series' fit, or null and the reason that it has none. */
    void take(int index, @Nullable Fit fit, List<String> warnings, String failure) {
        List<String> group = data.group(index);
        String prefix = SeriesNames.prefix(group);
        warnings.forEach(warning -> messages.warn(prefix + warning));
        if (fit == null) {
            messages.error(prefix + failure);
            failed++;
            return;
        }
        boolean isFirst = previous == null;
        // If all unknowns are shared, every series has the same fit.
        boolean isCommon = !shared.isEmpty()
                && fit.values().equals(previous == null ? List.of() : previous.values())
                && fit.warnings().equals(Objects.requireNonNull(previous).warnings());
        previous = fit;
        if (isFirst || shared.isEmpty()) logLikelihood += fit.logLikelihood();
        boolean hasOwn = fit.values().stream().anyMatch(value -> !shared.contains(value.name()));
        if (!isCommon) fit.warnings().forEach(warning -> messages.warn((hasOwn ? prefix : "") + warning));
        messages.result(group, fit::summary);
        String[] lines = fit.csv().lines().toArray(String[]::new);
        if (isFirst)
            rows.write(CsvText.header(Stream.concat(data.groupColumns().stream(), Stream.of(lines[0].split(",")))
                    .toList()));
        for (boolean ofAll : new boolean[] {true, false}) {
            for (int k = 0; k < fit.values().size() && (isFirst || !ofAll); k++) {
                if (shared.contains(fit.values().get(k).name()) == ofAll)
                    rows.write((ofAll ? ",".repeat(group.size()) : cells(group)) + lines[k + 1] + "\n");
            }
        }
        if (draws != null && !fit.draws().isEmpty()) writeDraws(draws, fit, group, isFirst);
        if (data.size() > 1) messages.progress(index + 1 + " of " + data.size() + " series");
    }

    private void writeDraws(Rows to, Fit fit, List<String> group, boolean isFirst) {
        boolean isCommon = shared.containsAll(fit.draws().get(0).keySet());
        if (isFirst)
            to.write(CsvText.header(Stream.concat(data.groupColumns().stream(), fit.draws().get(0).keySet().stream())
                    .toList()));
        if (isCommon && !isFirst) return;
        String prefix = isCommon ? ",".repeat(group.size()) : cells(group);
        fit.draws().stream()
                .limit(data.size() == 1 || isCommon ? Long.MAX_VALUE : DRAWS_FOR_EACH)
                .forEach(draw -> to.write(
                        draw.values().stream().map(Decimals::text).collect(Collectors.joining(",", prefix, "\n"))));
    }

    Job.Tally finish() {
        if (previous != null) messages.note("log-likelihood " + Decimals.text(logLikelihood));
        return Job.Tally.reported(data.size(), failed, previous != null, messages);
    }
}
