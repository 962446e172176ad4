package org.episcope.estimation;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.episcope.estimation.Settings.Option;
import org.episcope.estimation.text.RepeatedWarnings;
import org.episcope.estimation.text.Text;
import org.episcope.runtime.BayesianFilter;
import org.jspecify.annotations.Nullable;

/** The commands {@code forecast} and {@code backtest}. */
final class ForecastJob {
    private final Job job;
    private final Settings settings;

    /** A series' forecast, or why it has none. */
    private record Outcome(List<String> group, @Nullable Forecast forecast, String failure) {}

    ForecastJob(Job job) {
        this.job = job;
        settings = job.settings;
        job.models.forEach(model -> model.requireFilter("a forecast needs the predictions"));
    }

    void check() {
        if (!settings.has(Option.HUB)) {
            if (settings.has(Option.HUB_TARGET) || settings.has(Option.MODEL_ID))
                throw new IllegalArgumentException("--hub-target and --model-id need --hub DIR");
            Objects.requireNonNull(asked(false));
        } else if (settings.has(Option.TOTAL) || settings.has(Option.SCENARIO) || settings.has(Option.TARGET)) {
            throw new IllegalArgumentException(
                    "the hub's configuration sets the targets, so --hub cannot be combined with --target, --total or --scenario");
        } else {
            HubSubmission.targets(settings.all(Option.HUB_TARGET), settings.one(Option.MODEL_ID));
        }
    }

    Forecaster plain() {
        if (!settings.has(Option.HORIZON))
            throw new IllegalArgumentException("say how many periods ahead to forecast, with --horizon N");
        return new Forecaster(settings.count(Option.HORIZON, 0))
                .withTargets(settings.names(Option.TARGET))
                .withSamples(settings.count(Option.SAMPLES, 0));
    }

    /**
     * Returns the forecaster that the settings describe. A report compares the totals of the scenarios, so it gets
     * totals even without {@code --total}.
     */
    private Forecaster asked(boolean isForReport) {
        Forecaster asked = plain();
        for (String scenario : settings.all(Option.SCENARIO)) asked = asked.withScenario(scenario);
        return settings.has(Option.TOTAL) || (isForReport && settings.has(Option.SCENARIO))
                ? asked.withTotals()
                : asked;
    }

    Forecast of(DataSet data, int index) {
        return of(asked(false), data, index);
    }

    private Forecast of(Forecaster forecaster, DataSet data, int index) {
        List<Forecast> all = new ArrayList<>();
        for (int m = 0; m < job.models.size(); m++) {
            JobModel model = job.models.get(m);
            ModelValues own = model.values().of(data, index);
            Series series = data.ofModel(m).seriesToForecast(index);
            all.add(forecaster
                    .withProgress(job.runsOf("sampling the posterior", data))
                    .withDraws(own.draws(model.description()))
                    .forecast(
                            () -> (BayesianFilter)
                                    own.configure(model.observers().get(), series),
                            series));
        }
        return Forecast.combine(all);
    }

    List<Forecaster.Contender> contenders(DataSet data) {
        return IntStream.range(0, job.models.size())
                .mapToObj(m -> {
                    JobModel model = job.models.get(m);
                    List<ModelValues> values = IntStream.range(0, data.size())
                            .mapToObj(index -> model.values().of(data, index))
                            .toList();
                    return new Forecaster.Contender(
                            data.ofModel(m),
                            (index, series) -> (BayesianFilter) values.get(index)
                                    .configure(model.observers().get(), series),
                            index -> values.get(index).draws(model.description()));
                })
                .toList();
    }

    Backtest backtest(DataSet data) {
        return backtest(plain(), data);
    }

    private Backtest backtest(Forecaster forecaster, DataSet data) {
        Backtest backtest = forecaster
                .withProgress(
                        done -> job.messages.progress("past forecasts: " + done + " of " + data.size() + " series"))
                .backtest(contenders(data));
        return settings.has(Option.CALIBRATE) ? backtest.calibrated() : backtest;
    }

    /**
     * Forecasts each series and passes the outcomes to {@code reader} in order. If a backtest is given, the forecasts
     * are recalibrated with it first.
     */
    private void forecastAll(Forecaster forecaster, DataSet data, @Nullable Backtest past, Consumer<Outcome> reader) {
        List<Outcome> held = new ArrayList<>();
        InOrder.run(
                data.size(),
                index -> {
                    try {
                        return new Outcome(data.group(index), of(forecaster, data, index), "");
                    } catch (DataException failure) {
                        return new Outcome(data.group(index), null, String.valueOf(failure.getMessage()));
                    }
                },
                past == null ? reader : held::add);
        if (past == null) return;
        Iterator<Forecast> corrected = past.calibrate(held.stream()
                        .flatMap(outcome -> Stream.ofNullable(outcome.forecast()))
                        .toList())
                .iterator();
        held.forEach(outcome -> reader.accept(
                outcome.forecast() == null ? outcome : new Outcome(outcome.group(), corrected.next(), "")));
    }

    Job.Tally write(DataSet data, Rows rows, @Nullable Report report) {
        if (settings.has(Option.HUB))
            throw new IllegalArgumentException("--hub writes a submission file in place of the table of forecasts");
        AtomicBoolean hasHeader = new AtomicBoolean();
        return tell(data, report, (group, forecast) -> {
            if (!hasHeader.getAndSet(true)) rows.write(forecast.csvHeader(data.groupColumns()));
            rows.write(forecast.csvRows(group));
            job.messages.result(group, forecast::summary);
        });
    }

    static Job.Submission submission(Job job, DataSet data, @Nullable Report report) {
        Settings settings = job.settings;
        if (!settings.has(Option.HUB)) throw new IllegalArgumentException("a submission needs --hub DIR");
        new ForecastJob(job).check();
        Map<String, String> targets =
                HubSubmission.targets(settings.all(Option.HUB_TARGET), settings.one(Option.MODEL_ID));
        HubSubmission file = new HubSubmission(
                new HubConfig(Path.of(settings.one(Option.HUB))), targets, settings.one(Option.MODEL_ID), data);
        for (String target : targets.keySet()) settings = settings.with(Option.TARGET, target);
        if (!settings.has(Option.HORIZON)) settings = settings.with(Option.HORIZON, Integer.toString(file.periods()));
        if (settings.count(Option.SAMPLES, 0) == 0)
            settings = settings.with(Option.SAMPLES, Integer.toString(file.samples()));
        Job.Tally tally = new ForecastJob(new Job(settings, job.models, job.messages)).tell(data, report, file::add);
        return new Job.Submission(file.file(), tally.hasRows() ? file.csv(job.messages) : "", tally);
    }

    /**
     * Forecasts every series, sends the messages to the job's listener, fills the report, and passes each successful
     * forecast to {@code printer}.
     */
    private Job.Tally tell(DataSet data, @Nullable Report report, BiConsumer<List<String>, Forecast> printer) {
        Messages messages = job.messages;
        Backtest past = settings.has(Option.CALIBRATE) ? backtest(plain().withSamples(0), data) : null;
        if (past != null && past.scores().isEmpty())
            messages.warn("--calibrate changes nothing, since no earlier forecast can be scored yet");
        RepeatedWarnings warnings = new RepeatedWarnings(messages::warn);
        AtomicInteger written = new AtomicInteger();
        AtomicInteger done = new AtomicInteger();
        forecastAll(asked(report != null), data, past, outcome -> {
            List<String> group = outcome.group();
            Forecast forecast = outcome.forecast();
            if (data.size() > 1) messages.progress(done.incrementAndGet() + " of " + data.size() + " series");
            if (forecast == null) {
                messages.error(SeriesNames.prefix(group) + outcome.failure());
                if (report != null) report.addFailure(SeriesNames.of(group), outcome.failure());
                return;
            }
            if (written.incrementAndGet() == 1
                    && settings.has(Option.TOTAL)
                    && forecast.targets().equals(forecast.withoutTotals().targets()))
                messages.warn("--total adds nothing, since no target is a count");
            warnings.add(group, forecast.warnings());
            if (!settings.has(Option.HUB))
                peaks(forecast).forEach(peak -> messages.note(SeriesNames.prefix(group) + peak));
            if (report != null) report.addForecast(SeriesNames.of(group), forecast, List.of());
            printer.accept(group, settings.has(Option.TOTAL) ? forecast : forecast.withoutTotals());
        });
        warnings.finish();
        return Job.Tally.reported(data.size(), data.size() - written.get(), written.get() > 0, messages);
    }

    List<String> peaks(Forecast forecast) {
        List<String> notes = new ArrayList<>();
        for (String scenario : forecast.scenarios()) {
            Forecast own = forecast.under(scenario);
            for (String target : own.targets())
                own.peak(target)
                        .ifPresent(peak -> notes.add((settings.has(Option.SCENARIO) ? Text.quote(scenario) + ": " : "")
                                + "peak within the horizon: `" + target + "` is " + peak.describe()));
        }
        return notes;
    }

    void report(DataSet data, Backtest backtest, Report report) {
        AtomicInteger position = new AtomicInteger();
        forecastAll(plain(), data, settings.has(Option.CALIBRATE) ? backtest : null, outcome -> {
            String name = SeriesNames.of(outcome.group());
            List<Score> own = backtest.scores(position.getAndIncrement());
            if (outcome.forecast() == null) report.addFailure(name, outcome.failure());
            else report.addForecast(name, outcome.forecast(), own);
        });
        report.withScores(backtest.scores());
    }
}
