package org.episcope.estimation;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.episcope.estimation.forecast.ForecastOptions;
import org.episcope.estimation.forecast.ForecastResult;
import org.episcope.estimation.forecast.Outlook;
import org.episcope.estimation.text.Text;

/**
 * The forecast quantiles of some targets over the periods ahead, with sample paths if they were requested. The
 * accessors give the values for one scenario, which {@link #under} selects.
 */
public final class Forecast {
    final ForecastResult result;

    /**
     * The forecast with every sample path that was drawn. {@code finish} turns it into {@code result}, by adding any
     * totals and keeping only the requested number of paths.
     */
    final ForecastResult drawn;

    private final UnaryOperator<ForecastResult> finish;
    private final String model;
    private final String scenario;
    private final List<String> warnings;
    private final Supplier<Optional<Estimates>> estimates;

    /**
     * Creates a forecast. {@code model} is the name that warnings are attributed to when forecasts are combined, or
     * empty for none.
     */
    Forecast(
            ForecastResult drawn,
            UnaryOperator<ForecastResult> finish,
            String model,
            List<String> warnings,
            Supplier<Optional<Estimates>> estimates) {
        this(drawn, finish, model, drawn.outlooks().get(0).scenario().name(), warnings, estimates);
    }

    private Forecast(
            ForecastResult drawn,
            UnaryOperator<ForecastResult> finish,
            String model,
            String scenario,
            List<String> warnings,
            Supplier<Optional<Estimates>> estimates) {
        this.drawn = drawn;
        this.finish = finish;
        result = finish.apply(drawn);
        this.model = model;
        this.scenario = scenario;
        this.warnings = warnings;
        this.estimates = estimates;
    }

    /**
     * Combines the forecasts of several models by averaging their quantiles on the scale log(1 + x). Only the targets
     * that all the models have are kept.
     */
    public static Forecast combine(List<Forecast> models) {
        if (models.isEmpty()) throw new IllegalArgumentException("there is no forecast to combine");
        return new Forecast(
                ForecastResult.combine(models.stream().map(model -> model.drawn).toList()),
                models.get(0).finish,
                "",
                models.stream()
                        .flatMap(one -> one.warnings.stream().map(warning -> one.attributed(warning, models)))
                        .distinct()
                        .toList(),
                models.get(0).estimates);
    }

    /** Returns the forecast without the targets that {@link Forecaster#withTotals} adds. */
    public Forecast withoutTotals() {
        return new Forecast(
                new ForecastResult(
                        result.horizon(),
                        result.outlooks().stream()
                                .filter(outlook -> outlook.kind() != Outlook.Kind.TOTAL)
                                .toList()),
                same -> same,
                model,
                scenario,
                warnings,
                estimates);
    }

    Forecast with(ForecastResult corrected) {
        return new Forecast(corrected, finish, model, scenario, warnings, estimates);
    }

    /** Prefixes a warning with this model's name, unless every model gives the same warning. */
    private String attributed(String warning, List<Forecast> all) {
        return model.isEmpty() || all.stream().allMatch(other -> other.warnings.contains(warning))
                ? warning
                : "in `" + model + "`, " + warning;
    }

    /** Returns the levels of the quantiles: 0.01, 0.025, 0.05, 0.1 and so on to 0.95, 0.975 and 0.99. */
    public static List<Double> levels() {
        return ForecastOptions.LEVELS;
    }

    /** Returns the names of what is forecast. */
    public List<String> targets() {
        return result.outlooks().stream()
                .filter(outlook -> outlook.scenario().name().equals(scenario))
                .map(Outlook::target)
                .distinct()
                .toList();
    }

    /** Returns the names of the scenarios, of which the first is {@code unchanged}. */
    public List<String> scenarios() {
        return result.outlooks().stream()
                .map(outlook -> outlook.scenario().name())
                .distinct()
                .toList();
    }

    /** Returns a view of this forecast for the named scenario. */
    public Forecast under(String name) {
        if (!scenarios().contains(name))
            throw new IllegalArgumentException(
                    "there is no scenario " + Text.quote(name) + "; there are " + Text.quote(scenarios()));
        return new Forecast(drawn, finish, model, name, warnings, estimates);
    }

    /** Returns the time of each period's end as it is printed: an ISO date, or {@code t}. */
    public List<String> labels() {
        return result.labels();
    }

    /**
     * Returns the printed end time of each of one target's periods. These differ from {@link #labels()} if the target
     * is reported less often than the others.
     */
    public List<String> labels(String target) {
        return result.labels(outlook(target));
    }

    private Outlook outlook(String target) {
        return result.find(scenario, target)
                .orElseThrow(() -> new IllegalArgumentException(
                        "there is no target " + Text.quote(target) + "; there are " + Text.quote(targets())));
    }

    /**
     * Returns a target's quantile at one of the {@link #levels}. The horizon is the number of periods ahead, counted
     * from 1. A total has only horizon 1.
     */
    public double quantile(String target, int horizon, double level) {
        double[][] quantiles = outlook(target).quantiles();
        int position = IntStream.range(0, levels().size())
                .filter(q -> Math.abs(levels().get(q) - level) < 1e-9)
                .findFirst()
                .orElse(-1);
        if (position < 0 || horizon < 1 || horizon > quantiles.length)
            throw new IllegalArgumentException(
                    "the horizons are 1 to " + quantiles.length + ", and the levels " + levels());
        return quantiles[horizon - 1][position];
    }

    /** Returns a target's sample paths, each with a value for every period. */
    public double[][] samples(String target) {
        return Arrays.stream(outlook(target).paths()).map(double[]::clone).toArray(double[][]::new);
    }

    /** Returns the time and height of a target's peak within the horizon, if the forecast has sample paths. */
    public Optional<Peak> peak(String target) {
        return result.peak(outlook(target));
    }

    /** Returns the warnings about this forecast. */
    public List<String> warnings() {
        return warnings;
    }

    /**
     * Computes the first model's estimates for the rows of data. The result is empty for a past forecast of a backtest.
     */
    Optional<Estimates> estimates() {
        return estimates.get();
    }

    /**
     * Returns the CSV header line of the hubverse's long format, which begins with the given columns that identify a
     * series.
     */
    public String csvHeader(List<String> groupColumns) {
        return result.csvHeader(groupColumns);
    }

    /** Returns the rows of every scenario as CSV, each beginning with the given cells that identify the series. */
    public String csvRows(List<String> group) {
        return result.csvRows(group);
    }

    /** Returns the medians and intervals, in a few lines for a person to read. */
    public String summary() {
        return Summaries.of(this);
    }

    @Override
    public String toString() {
        return summary();
    }
}
