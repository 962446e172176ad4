package org.episcope.estimation.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.StringJoiner;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.episcope.estimation.Score;
import org.episcope.estimation.Suspect;
import org.episcope.estimation.forecast.ForecastResult;
import org.episcope.estimation.run.FewCases;
import org.episcope.estimation.run.ResultColumns;
import org.episcope.estimation.run.RunResult;
import org.episcope.estimation.text.Decimals;
import org.episcope.estimation.time.TimeAxis;
import org.episcope.runtime.Description;
import org.episcope.runtime.internal.model.TimeLayout;
import org.jspecify.annotations.Nullable;

/** The runs of one observer, as the JSON that the page's scripts draw. */
public final class ReportData {
    /**
     * A browser is slow to open a page with more numbers than this. Series beyond the limit keep their checks but have
     * no plots.
     */
    private static final long MOST_NUMBERS = 5_000_000;

    private final Description description;
    private final String source;
    private final StringJoiner series = new StringJoiner(",\n", "[", "]");
    private ModelNotes notes = new ModelNotes("");
    private List<String> combined = List.of();
    private List<Score> allScores = List.of();
    private long numbers;
    private boolean isPredicted = true;
    private boolean isGuaranteed;

    /** Starts an empty report; {@code source} names the data, for example by their file name. */
    public ReportData(Description description, String source) {
        this.description = description;
        this.source = source;
    }

    public void describe(ModelNotes model) {
        notes = model;
    }

    public void combine(List<String> models) {
        combined = List.copyOf(models);
    }

    public void score(List<Score> scores) {
        allScores = List.copyOf(scores);
    }

    /**
     * Adds the run of a series, with its forecast and backtest scores if it has any. The name is empty if the table has
     * only one series.
     */
    public void add(String name, RunResult result, @Nullable ForecastResult forecast, List<Score> scores) {
        ResultColumns resultColumns = result.columns();
        if (!resultColumns.description().toString().equals(description.toString()))
            throw new IllegalArgumentException("the report is for " + description + ", and these estimates are from "
                    + resultColumns.description());
        isPredicted = result.columns().isPredicted();
        isGuaranteed = result.columns().isGuaranteed();
        numbers += (long) result.rows().size() * resultColumns.names().size();
        List<String> warnings = new ArrayList<>(new LinkedHashSet<>(result.warnings()));
        boolean plotted = numbers <= MOST_NUMBERS;
        if (!plotted) warnings.add("the report is too large to plot this series; run it alone with --where");
        IntFunction<String> column = c -> Json.numbers(result.rows().stream().mapToDouble(row -> row[c]));
        BiFunction<Integer, Integer, String> columns = (first, count) ->
                Json.array(IntStream.range(first, first + count).mapToObj(column));
        TimeAxis axis = result.axis();
        series.add(Json.object(
                "name",
                Json.text(name),
                "dated",
                axis.isDated(),
                "smoothed",
                result.isSmoothed(),
                "hasFewCases",
                FewCases.warning(result).isPresent(),
                "forecast",
                result.forecastRows(),
                "time",
                Json.array(result.steps().stream()
                        .limit(plotted ? Long.MAX_VALUE : 0)
                        .map(step -> Decimals.text(axis.isDated() ? axis.day(step.at()) : step.time()))),
                "estimates",
                Json.array(IntStream.range(0, plotted ? description.estimates().size() : 0)
                        .mapToObj(i -> columns.apply(i * resultColumns.stride(), resultColumns.stride()))),
                "outputs",
                Json.array(IntStream.range(0, plotted ? description.outputs().size() : 0)
                        .mapToObj(j -> columns.apply(resultColumns.output(j), 1 + resultColumns.predictions()))),
                "outlook",
                forecast == null ? "null" : ReportParts.forecast(forecast),
                "scores",
                ReportParts.scores(scores),
                "estimated",
                ReportParts.estimated(result.estimated()),
                "inputs",
                plotted ? ReportParts.inputs(result) : "[]",
                "notes",
                Json.texts(result.notes()),
                "suspects",
                Json.array(description.outputs().stream()
                        .map(output -> Json.numbers(result.suspects().stream()
                                .filter(suspect -> suspect.output().equals(output))
                                .mapToDouble(Suspect::row)))),
                "censored",
                Json.array(IntStream.range(0, plotted ? description.outputs().size() : 0)
                        .mapToObj(j ->
                                Json.array(IntStream.range(0, result.steps().size())
                                        .filter(row -> result.steps().get(row).ends(false)[j]
                                                < result.steps().get(row).ends(true)[j])
                                        .mapToObj(row -> Json.numbers(DoubleStream.of(
                                                row,
                                                result.steps().get(row).ends(false)[j],
                                                result.steps().get(row).ends(true)[j])))))),
                "badReports",
                Json.array(description.outputs().stream()
                        .map(output -> Json.numbers(result.suspects().stream()
                                .filter(suspect -> suspect.output().equals(output))
                                .mapToDouble(Suspect::badReportProbability)))),
                "parameters",
                Json.array(
                        Arrays.stream(result.parameters()).mapToObj(value -> Decimals.text(Decimals.round(value, 7)))),
                "checks",
                Json.array(result.checks().stream()
                        .filter(check -> check.rows() > 0 || !description.isOptional(check.output()))
                        .map(check -> Json.object(
                                "text",
                                Json.text(check.describe()),
                                "fits",
                                check.fits(),
                                "rows",
                                check.rows(),
                                "inside",
                                check.inside(),
                                "ratio",
                                Json.numbers(DoubleStream.of(check.error() / check.naiveError()))))),
                "warnings",
                Json.texts(warnings),
                "failure",
                Json.text(result.failure().orElse(""))));
    }

    /** Adds a series that could not be run. */
    public void addFailure(String name, String reason) {
        series.add(Json.object(
                "name",
                Json.text(name),
                "time",
                "[]",
                "estimates",
                "[]",
                "outputs",
                "[]",
                "parameters",
                "[]",
                "checks",
                "[]",
                "warnings",
                "[]",
                "failure",
                Json.text(reason)));
    }

    String json() {
        return Json.object(
                "model",
                Json.text(description.model()),
                "observer",
                Json.text(description.observer()),
                "kind",
                Json.text(description.kind()),
                "predicted",
                isPredicted,
                "guaranteed",
                isGuaranteed,
                "unit",
                Json.text(description.timeUnit()),
                "source",
                Json.text(source),
                "states",
                Json.texts(description.states()),
                "derived",
                Json.texts(description.derived()),
                "estimates",
                Json.texts(description.estimates()),
                "outputs",
                Json.texts(description.outputs()),
                "parameters",
                Json.texts(description.parameters()),
                "optional",
                Json.array(
                        description.outputs().stream().map(output -> Boolean.toString(description.isOptional(output)))),
                "counts",
                Json.array(IntStream.range(0, description.outputs().size())
                        .mapToObj(j -> Boolean.toString(description.isCount(j)))),
                "dates",
                Json.texts(description.parameters().stream()
                        .filter(description::isDate)
                        .toList()),
                "origin",
                description
                        .origin()
                        .map(date -> Long.toString(date.toEpochDay()))
                        .orElse("null"),
                "unitDays",
                Decimals.text(TimeLayout.days(description.timeUnit())),
                "labels",
                Json.array(notes.labels.entrySet().stream()
                        .map(label -> Json.texts(List.of(label.getKey(), label.getValue())))),
                "delays",
                Json.texts(notes.delays),
                "assumptions",
                Json.array(notes.assumptions.stream().map(Json::texts)),
                "combined",
                Json.texts(combined),
                "scores",
                ReportParts.scores(allScores),
                "flows",
                Json.array(description.flows().stream()
                        .map(flow ->
                                Json.array(Stream.of(Json.text(flow.name()), flow.source() + "", flow.target() + "")))),
                "series",
                series);
    }
}
