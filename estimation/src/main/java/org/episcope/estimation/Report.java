package org.episcope.estimation;

import java.util.List;
import org.episcope.estimation.report.HtmlPage;
import org.episcope.estimation.report.ModelNotes;
import org.episcope.estimation.report.ReportData;
import org.episcope.runtime.Description;

/** One HTML page with the plots and checks of some runs of one observer. It needs no network and no other file. */
public final class Report {
    private final ReportData data;

    /** Starts an empty report; {@code source} names the data, for example by their file name. */
    public Report(Description description, String source) {
        data = new ReportData(description, source);
    }

    /**
     * Adds the model's source text, and returns this report. The model's comments label the plots, and its lines that
     * contain fixed numbers are listed as assumptions.
     */
    public Report withModel(String text) {
        data.describe(new ModelNotes(text));
        return this;
    }

    /** Names the models whose forecasts are combined. Returns this report. */
    public Report withCombined(List<String> models) {
        data.combine(models);
        return this;
    }

    /** Shows the scores of a backtest over all series. Returns this report. */
    public Report withScores(List<Score> scores) {
        data.score(scores);
        return this;
    }

    /**
     * Adds a forecast with the estimates that it starts from. {@code scores} are the series' backtest scores, or empty.
     */
    public void addForecast(String name, Forecast forecast, List<Score> scores) {
        Estimates estimates = forecast.estimates()
                .orElseThrow(() -> new IllegalArgumentException(
                        "a past forecast of a backtest has no estimates to show; add the latest one"));
        forecast.warnings().forEach(estimates.result::warn);
        data.add(name, estimates.result, forecast.result, scores);
    }

    /** Adds the estimates of a series. The name is empty if the table has only one series. */
    public void add(String name, Estimates estimates) {
        data.add(name, estimates.result, null, List.of());
    }

    /** Adds a series that could not be run. */
    public void addFailure(String name, String reason) {
        data.addFailure(name, reason);
    }

    /** Returns the page. */
    public String html() {
        return HtmlPage.of(data);
    }
}
