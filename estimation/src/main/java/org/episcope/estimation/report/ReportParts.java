package org.episcope.estimation.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.episcope.estimation.Peak;
import org.episcope.estimation.Score;
import org.episcope.estimation.fit.PriorDensity;
import org.episcope.estimation.forecast.ForecastOptions;
import org.episcope.estimation.forecast.ForecastResult;
import org.episcope.estimation.forecast.Outlook;
import org.episcope.estimation.run.EstimatedParameter;
import org.episcope.estimation.run.RunResult;
import org.episcope.estimation.series.Percentiles;
import org.episcope.estimation.series.Timetable;
import org.episcope.estimation.text.Decimals;
import org.episcope.estimation.time.TimeAxis;
import org.episcope.runtime.InputKind;
import org.episcope.runtime.internal.model.Prior;

/** Writes the JSON for a report's forecasts, scores, estimated parameters and inputs. */
final class ReportParts {
    /** The quantile levels that a fan chart shows. */
    private static final List<Double> FAN = List.of(0.025, 0.1, 0.25, 0.5, 0.75, 0.9, 0.975);

    /** A prior or posterior is passed to the page as this many quantiles, at evenly spaced levels. */
    private static final int QUANTILES = 200;

    private ReportParts() {}

    static String forecast(ForecastResult forecast) {
        TimeAxis axis = forecast.horizon().axis();
        return Json.object(
                "time",
                        Json.array(Arrays.stream(forecast.horizon().ends())
                                .mapToObj(end -> Decimals.text(axis.isDated() ? axis.day(end) : axis.time(end)))),
                "fans",
                        Json.array(forecast.outlooks().stream()
                                .map(outlook -> Json.object(
                                        "time",
                                        Json.array(Arrays.stream(outlook.ends())
                                                .mapToObj(end -> Decimals.text(
                                                        axis.isDated() ? axis.day(end) : axis.time(end)))),
                                        "isTotal",
                                        outlook.kind() == Outlook.Kind.TOTAL,
                                        "scenario",
                                        Json.text(outlook.scenario().name()),
                                        "changes",
                                        Json.texts(outlook.scenario().changes().stream()
                                                .map(Object::toString)
                                                .toList()),
                                        "target",
                                        Json.text(outlook.target()),
                                        "peak",
                                        Json.text(forecast.peak(outlook)
                                                .map(Peak::describe)
                                                .orElse("")),
                                        "levels",
                                        Json.array(FAN.stream()
                                                .map(ForecastOptions.LEVELS::indexOf)
                                                .map(q -> Json.numbers(Arrays.stream(outlook.quantiles())
                                                        .mapToDouble(row -> row[q]))))))));
    }

    static String scores(List<Score> scores) {
        return Json.array(scores.stream()
                .map(score -> Json.object(
                        "target",
                        Json.text(score.target()),
                        "horizon",
                        score.horizon(),
                        "forecasts",
                        score.forecasts(),
                        "values",
                        Json.numbers(DoubleStream.of(
                                score.score(), score.relative(), score.within50(), score.within95())))));
    }

    static String estimated(List<EstimatedParameter> all) {
        return Json.array(all.stream().map(estimated -> {
            Prior prior = estimated.prior();
            return Json.object(
                    "name", Json.text(estimated.name()),
                    "posterior", quantiles(Percentiles.of(estimated.draws())),
                    "prior", prior == null ? "null" : quantiles(level -> PriorDensity.quantile(prior, level)));
        }));
    }

    private static String quantiles(DoubleUnaryOperator at) {
        return Json.numbers(IntStream.range(0, QUANTILES).mapToDouble(k -> at.applyAsDouble((k + 0.5) / QUANTILES)));
    }

    /** Returns the inputs that the data gave, each with its value in every row. */
    static String inputs(RunResult result) {
        List<String> names = result.columns().description().inputs();
        List<String> given = new ArrayList<>();
        for (int i = 0; i < names.size(); i++) {
            int input = i;
            Timetable timetable = result.timetables().get(names.get(i));
            double[] values = result.steps().stream()
                    .mapToDouble(step -> timetable != null
                            ? before(timetable, step.time())
                            : input < step.inputs().length ? step.inputs()[input] : Double.NaN)
                    .toArray();
            if (Arrays.stream(values).anyMatch(Double::isFinite))
                given.add(Json.object("name", Json.text(names.get(i)), "values", Json.numbers(Arrays.stream(values))));
        }
        return Json.array(given.stream());
    }

    /** Returns an input's value just before a time; for a counted one, the amount of that period. */
    private static double before(Timetable timetable, double time) {
        double[] times = timetable.times();
        double[] values = timetable.values();
        int found = Arrays.binarySearch(times, time - 1e-9 * Math.max(1, Math.abs(time)));
        int last = found >= 0 ? found : -found - 2;
        if (timetable.kind() != InputKind.LINE) return last < 0 || last >= values.length ? Double.NaN : values[last];
        if (last < 0 || last == times.length - 1) return values[Math.max(0, last)];
        return values[last]
                + (values[last + 1] - values[last]) * (time - times[last]) / (times[last + 1] - times[last]);
    }
}
