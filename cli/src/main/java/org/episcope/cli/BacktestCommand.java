package org.episcope.cli;

import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.episcope.estimation.Backtest;
import org.episcope.estimation.DataSet;
import org.episcope.estimation.Forecast;
import org.episcope.estimation.Forecaster;
import org.episcope.estimation.Report;
import org.episcope.estimation.Score;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "backtest",
        description = "Forecast from each past origin with what was known then, and print scores by horizon.")
final class BacktestCommand extends ForecastingCommand {
    @Option(names = "--forecasts", paramLabel = "FILE", description = "Write the forecasts to a file.")
    private @Nullable Path forecastsFile;

    BacktestCommand(Terminal terminal) {
        super(terminal);
    }

    @Override
    public Integer call() {
        Forecaster forecaster = forecaster();
        List<Entrant> entrants = enter(forecastsFile);
        DataSet data = entrants.get(0).data();
        try (Destination scores = Destination.of(out, terminal);
                Destination rows = forecastsFile == null ? null : Destination.of(forecastsFile);
                Destination page = reportFile == null ? null : Destination.of(reportFile)) {
            Backtest backtest = backtest(forecaster, entrants);
            backtest.warnings().forEach(terminal::warn);
            if (backtest.scores().isEmpty())
                throw new Failure(
                        Failure.BAD_INPUT,
                        "no forecast of an output could be scored; a backtest needs five rows with values or more, and with --as-of two publications");
            if (rows != null) writeForecasts(backtest, data, rows);
            scores.write(backtest.csv()).commit();
            Report report = newReport(entrants);
            if (page != null && report != null) {
                AtomicInteger position = new AtomicInteger();
                forecastAll(forecaster, entrants, calibrate ? backtest : null, outcome -> {
                    String name = Results.name(outcome.group());
                    List<Score> own = backtest.scores(position.getAndIncrement());
                    if (outcome.forecast() == null) report.addFailure(name, outcome.failure());
                    else report.addForecast(name, outcome.forecast(), own);
                });
                page.write(report.withScores(backtest.scores()).html()).commit();
                terminal.note("wrote " + reportFile);
            }
        }
        return 0;
    }

    private static void writeForecasts(Backtest backtest, DataSet data, Destination rows) {
        boolean hasHeader = false;
        for (int index = 0; index < data.size(); index++) {
            for (Forecast forecast : backtest.forecasts(index)) {
                if (!hasHeader) rows.write(forecast.csvHeader(data.groupColumns()));
                hasHeader = true;
                rows.write(forecast.csvRows(data.group(index)));
            }
        }
        rows.commit();
    }
}
