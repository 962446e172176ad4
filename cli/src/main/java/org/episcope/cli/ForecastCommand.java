package org.episcope.cli;

import java.util.ArrayList;
import java.util.List;
import org.episcope.estimation.DataException;
import org.episcope.estimation.DataSet;
import org.episcope.estimation.Forecast;
import org.episcope.estimation.Forecaster;
import org.episcope.estimation.Report;
import org.episcope.estimation.text.Text;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "forecast",
        description = "Forecast the next periods with one model or several, and print quantiles as CSV.")
final class ForecastCommand extends ForecastingCommand {
    @Option(
            names = "--scenario",
            paramLabel = "\"name: p=v, q*=f\"",
            description = "Also forecast with these parameters or inputs changed from the last row on.")
    private List<String> scenarios = new ArrayList<>();

    private int written;
    private int failed;

    private record Outcome(List<String> group, @Nullable Forecast forecast, String failure) {}

    ForecastCommand(Terminal terminal) {
        super(terminal);
    }

    @Override
    public Integer call() {
        Forecaster asked = forecaster();
        for (String scenario : scenarios) {
            Forecaster before = asked;
            asked = Failure.asUsage(() -> before.withScenario(scenario));
        }
        List<Entrant> entrants = enter(null);
        DataSet data = entrants.get(0).data();
        Forecaster forecaster = asked.withProgress(runs -> {
            if (runs % 50 == 0 && data.size() == 1)
                terminal.progress("learning the priors: " + runs + " runs of the filter");
        });
        Report report = newReport(entrants);
        try (Destination rows = Destination.of(out, terminal);
                Destination page = reportFile == null ? null : Destination.of(reportFile)) {
            InOrder.run(
                    data.size(),
                    index -> {
                        try {
                            return new Outcome(data.group(index), forecast(forecaster, entrants, index), "");
                        } catch (DataException failure) {
                            return new Outcome(data.group(index), null, String.valueOf(failure.getMessage()));
                        }
                    },
                    outcome -> take(outcome, data, rows, report));
            if (written > 0) rows.commit();
            if (written > 0 && page != null && report != null) {
                page.write(report.html()).commit();
                terminal.note("wrote " + reportFile);
            }
        }
        terminal.clearProgress();
        if (failed > 0 && data.size() > 1) terminal.note("error: " + failed + " of " + data.size() + " series failed");
        return failed > 0 ? Failure.BAD_INPUT : 0;
    }

    private void take(Outcome outcome, DataSet data, Destination rows, @Nullable Report report) {
        String prefix = Results.prefix(outcome.group());
        Forecast forecast = outcome.forecast();
        if (forecast == null) {
            terminal.note("error: " + prefix + outcome.failure());
            if (report != null) report.addFailure(Results.name(outcome.group()), outcome.failure());
            failed++;
            return;
        }
        if (written++ == 0) rows.write(forecast.csvHeader(data.groupColumns()));
        rows.write(forecast.csvRows(outcome.group()));
        forecast.warnings().forEach(warning -> terminal.warn(prefix + warning));
        for (String scenario : forecast.scenarios()) {
            for (String target : forecast.targets()) {
                forecast.under(scenario)
                        .peak(target)
                        .ifPresent(
                                peak -> terminal.note(prefix + (scenarios.isEmpty() ? "" : Text.quote(scenario) + ": ")
                                        + "peak within the horizon: `" + target + "` is " + peak.describe()));
            }
        }
        if (report != null) report.addForecast(Results.name(outcome.group()), forecast, List.of());
        if (data.size() > 1) terminal.progress(written + failed + " of " + data.size() + " series");
    }
}
