package org.episcope.estimation;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.episcope.estimation.table.Decimals;
import org.episcope.estimation.time.Clock;
import org.episcope.runtime.Description;

/** One HTML page with the plots and checks of some runs of one observer. It needs no network and no other file. */
public final class Report {
    static final int MOST_PARAMETERS = 200;

    /** Past so many numbers a browser is slow to open the page, so later series keep their checks but lose their plots. */
    private static final long MOST_NUMBERS = 5_000_000;

    private final Description description;
    private final String source;
    private final StringJoiner series = new StringJoiner(",\n", "[", "]");
    private long numbers;

    /** Starts an empty report; {@code source} says what the data are. */
    public Report(Description description, String source) {
        this.description = description;
        this.source = source;
    }

    /** Adds a run. The name is empty where there is only one. */
    public void add(String name, Estimates estimates) {
        Readout readout = estimates.readout;
        if (!readout.description().toString().equals(description.toString()))
            throw new IllegalArgumentException(
                    "the report is for " + description + ", and these estimates are from " + readout.description());
        numbers += (long) estimates.size() * estimates.columns().size();
        List<String> warnings = new ArrayList<>(estimates.warnings);
        boolean plotted = numbers <= MOST_NUMBERS;
        if (!plotted) warnings.add("the report is too large to plot this series; run it alone with --where");
        IntFunction<String> column = c -> Json.numbers(estimates.rows.stream().mapToDouble(row -> row[c]));
        BiFunction<Integer, Integer, String> columns = (first, count) ->
                Json.array(IntStream.range(first, first + count).mapToObj(column));
        Clock clock = estimates.clock;
        series.add(Json.object(
                "name",
                Json.text(name),
                "dated",
                clock.isDated(),
                "smoothed",
                estimates.isSmoothed,
                "forecast",
                estimates.forecastRows,
                "time",
                Json.array(estimates.steps.stream()
                        .limit(plotted ? Long.MAX_VALUE : 0)
                        .map(step -> Decimals.text(clock.isDated() ? clock.day(step.at()) : step.time()))),
                "estimates",
                Json.array(IntStream.range(0, plotted ? description.estimates().size() : 0)
                        .mapToObj(i -> columns.apply(i * readout.stride(), readout.stride()))),
                "outputs",
                Json.array(IntStream.range(0, plotted ? description.outputs().size() : 0)
                        .mapToObj(j -> columns.apply(readout.output(j), 1 + readout.predictions()))),
                "parameters",
                Json.array(
                        Arrays.stream(estimates.parameters).mapToObj(value -> Decimals.text(Decimals.round(value, 7)))),
                "checks",
                Json.array(estimates.checks.stream()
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
                Json.text(estimates.failure().orElse(""))));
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

    /** Returns the page. */
    public String html() {
        String data = Json.object(
                "model",
                Json.text(description.model()),
                "observer",
                Json.text(description.observer()),
                "kind",
                Json.text(description.kind()),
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
                "flows",
                Json.array(description.flows().stream()
                        .map(flow ->
                                Json.array(Stream.of(Json.text(flow.name()), flow.source() + "", flow.target() + "")))),
                "series",
                series);
        return Pattern.compile("<!-- (\\S+) -->")
                .matcher(resource("report.html"))
                .replaceAll(slot -> Matcher.quoteReplacement(
                        switch (slot.group(1)) {
                            case "data" -> "<script id=\"data\" type=\"application/json\">" + data + "</script>";
                            case "report.css" -> "<style>\n" + resource(slot.group(1)) + "</style>";
                            default -> "<script>\n" + resource(slot.group(1)) + "</script>";
                        }));
    }

    private static String resource(String name) {
        try (InputStream in = Objects.requireNonNull(Report.class.getResourceAsStream(name))) {
            return new String(in.readAllBytes(), StandardCharsets.UTF_8);
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }
}
