package org.episcope.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.episcope.estimation.Backtest;
import org.episcope.estimation.DataSet;
import org.episcope.estimation.Forecast;
import org.episcope.estimation.Forecaster;
import org.episcope.estimation.Report;
import org.episcope.estimation.text.RepeatedWarnings;
import org.episcope.estimation.text.Text;
import org.episcope.generator.Outcome;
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

    @Option(
            names = "--total",
            description = "Add each count's sum over the horizon, and what each scenario averts of it.")
    private boolean total;

    @Option(
            names = "--hub",
            paramLabel = "DIR",
            description = "Write a submission for the forecast hub in this folder.")
    private @Nullable Path hubFolder;

    @Option(names = "--hub-target", paramLabel = "NAME=TARGET", description = "What the hub calls an output.")
    private List<String> hubTargets = new ArrayList<>();

    @Option(
            names = "--model-id",
            paramLabel = "TEAM-MODEL",
            description = "The name under which the hub knows your model.")
    private String modelId = "";

    private final RepeatedWarnings warnings = new RepeatedWarnings(terminal::warn);
    private int written;
    private int failed;

    ForecastCommand(Terminal terminal) {
        super(terminal);
    }

    @Override
    public Integer call() {
        if (hubFolder == null && (!hubTargets.isEmpty() || !modelId.isEmpty()))
            throw new Failure(Failure.BAD_USAGE, "--hub-target and --model-id need --hub DIR");
        if (hubFolder != null && (total || !scenarios.isEmpty() || !targets.isEmpty()))
            throw new Failure(
                    Failure.BAD_USAGE,
                    "the hub says what is forecast, so --hub does not go with --target, --total or --scenario");
        if (hubFolder == null) asked();
        Map<String, String> named = hubFolder == null ? Map.of() : HubSubmission.targets(hubTargets, modelId);
        List<Entrant> entrants = enter(null);
        DataSet data = entrants.get(0).data();
        HubSubmission submission =
                hubFolder == null ? null : new HubSubmission(new HubConfig(hubFolder), named, modelId, data);
        if (submission != null) {
            targets = List.copyOf(named.keySet());
            if (horizon == null) horizon = submission.periods();
            if (samples == 0) samples = submission.samples();
        }
        Forecaster forecaster = asked().withProgress(runs -> {
            if (runs % 50 == 0 && data.size() == 1)
                terminal.progress("learning the priors: " + runs + " runs of the filter");
        });
        Backtest past = calibrate ? backtest(forecaster().withSamples(0), entrants) : null;
        if (past != null && past.scores().isEmpty())
            terminal.warn("--calibrate changes nothing, since no earlier forecast can be scored yet");
        Report report = newReport(entrants);
        try (Destination rows = submission != null && out == null ? null : Destination.of(out, terminal);
                Destination page = reportFile == null ? null : Destination.of(reportFile)) {
            forecastAll(
                    forecaster,
                    entrants,
                    past,
                    outcome -> take(outcome, data, report).ifPresent(forecast -> {
                        if (submission != null) submission.add(outcome.group(), forecast);
                        if (submission != null || rows == null) return;
                        if (written == 1) rows.write(forecast.csvHeader(data.groupColumns()));
                        rows.write(forecast.csvRows(outcome.group()));
                    }));
            warnings.finish();
            if (written > 0 && submission != null) submission.write(rows, terminal);
            else if (written > 0 && rows != null) rows.commit();
            if (written > 0 && page != null && report != null) {
                page.write(report.html()).commit();
                terminal.note("wrote " + reportFile);
            }
        }
        terminal.clearProgress();
        if (failed > 0 && data.size() > 1) terminal.note("error: " + failed + " of " + data.size() + " series failed");
        return failed > 0 ? Failure.BAD_INPUT : 0;
    }

    private Forecaster asked() {
        Forecaster asked = total ? forecaster().withTotals() : forecaster();
        for (String scenario : scenarios) {
            Forecaster before = asked;
            asked = Failure.asUsage(() -> before.withScenario(scenario));
        }
        // A report always sets the scenarios' totals side by side.
        return reportFile != null && !scenarios.isEmpty() ? asked.withTotals() : asked;
    }

    /** Tells the user and the report of one series, and returns the forecast to print. */
    private Optional<Forecast> take(Outcome outcome, DataSet data, @Nullable Report report) {
        String prefix = Results.prefix(outcome.group());
        Forecast forecast = outcome.forecast();
        if (forecast == null) {
            terminal.note("error: " + prefix + outcome.failure());
            if (report != null) report.addFailure(Results.name(outcome.group()), outcome.failure());
            failed++;
            return Optional.empty();
        }
        written++;
        if (total
                && written == 1
                && forecast.targets().equals(forecast.withoutTotals().targets()))
            terminal.warn("--total adds nothing, since no target is a count");
        warnings.add(outcome.group(), forecast.warnings());
        for (String scenario : hubFolder == null ? forecast.scenarios() : List.<String>of()) {
            Forecast own = forecast.under(scenario);
            for (String target : own.targets())
                own.peak(target)
                        .ifPresent(
                                peak -> terminal.note(prefix + (scenarios.isEmpty() ? "" : Text.quote(scenario) + ": ")
                                        + "peak within the horizon: `" + target + "` is " + peak.describe()));
        }
        if (report != null) report.addForecast(Results.name(outcome.group()), forecast, List.of());
        if (data.size() > 1) terminal.progress(written + failed + " of " + data.size() + " series");
        return Optional.of(total ? forecast : forecast.withoutTotals());
    }
}
