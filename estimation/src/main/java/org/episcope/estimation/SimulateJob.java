package org.episcope.estimation;

import java.io.IOException;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.episcope.estimation.Settings.Option;
import org.episcope.estimation.run.Interrupts;
import org.episcope.estimation.series.ExtraFile;
import org.episcope.estimation.series.InputTables;
import org.episcope.estimation.series.ReadOptions;
import org.episcope.estimation.text.CsvText;
import org.episcope.estimation.text.Decimals;
import org.episcope.estimation.text.Text;
import org.episcope.estimation.time.TimeFormat;
import org.episcope.runtime.Configurable;
import org.episcope.runtime.Description;
import org.episcope.runtime.EstimationException;
import org.episcope.runtime.Model;
import org.episcope.runtime.ParticleFilter;
import org.episcope.runtime.internal.model.ChangingFactors;

/** The command {@code simulate}. */
final class SimulateJob {
    private static final int MOST_RUNS = 1_000_000;

    private final Settings settings;
    private final Messages messages;
    private final Configurable equations;
    private final Description names;
    private final SimulationTimes times;
    private final ChangingFactors factors;
    private final int runs;

    /** The states that have left their range, each of which gets one warning. */
    private final Set<Integer> strayed = new HashSet<>();

    SimulateJob(Settings settings, Messages messages, Configurable equations, ModelValues values) {
        this.settings = settings;
        this.messages = messages;
        this.equations = equations;
        names = equations.description();
        boolean isStochastic = settings.has(Option.STOCHASTIC);
        if (settings.has(Option.RUNS) && !isStochastic)
            throw new IllegalArgumentException("--runs goes with --stochastic; without it every run is the same");
        runs = settings.count(Option.RUNS, 1);
        if (runs < 1 || runs > MOST_RUNS) throw new IllegalArgumentException("--runs takes from 1 to " + MOST_RUNS);
        if (isStochastic && !settings.has(Option.SEED))
            throw new IllegalArgumentException("--stochastic needs --seed N, so that the run can be repeated");
        if (!(isStochastic ? equations instanceof ParticleFilter : equations instanceof Model))
            throw new IllegalArgumentException(
                    "a simulation takes a model's class, and with --stochastic that of its stochastic simulation");
        times = setTimes();
        values.apply(equations, Map.of());
        factors = new ChangingFactors(equations);
    }

    void write(Rows rows) {
        Long seed = settings.has(Option.SEED) ? Long.valueOf(settings.whole(Option.SEED, 0)) : null;
        SplittableRandom seeds = new SplittableRandom(seed == null ? 0 : seed);
        for (int run = 1; run <= runs; run++) {
            SimulatedRows path = equations instanceof Model solved
                    ? SimulatedRows.solving(solved, times.time(0), seed)
                    : SimulatedRows.following((ParticleFilter) equations, times.time(0), seeds);
            if (run == 1)
                rows.write(CsvText.header(Stream.of(
                                runs > 1 ? List.of("run", "time") : List.of("time"),
                                names.states(),
                                names.derived(),
                                names.outputs())
                        .flatMap(List::stream)
                        .toList()));
            write(path, runs > 1 ? run + "," : "", rows);
        }
    }

    private void write(SimulatedRows path, String prefix, Rows rows) {
        boolean counts = IntStream.range(0, names.outputs().size()).anyMatch(names::isCount);
        double[] low = names.states().stream().mapToDouble(equations::minimum).toArray();
        double[] high = names.states().stream().mapToDouble(equations::maximum).toArray();
        for (int row = counts ? 1 : 0; row <= times.last(); row++) {
            Interrupts.check(Thread.currentThread());
            double[] cells = advance(path, row);
            int end = row;
            for (int j = 0; row > 0 && j < names.outputs().size(); j++)
                factors.check(j, times.time(row - 1), times.time(row), () -> times.describe(end))
                        .ifPresent(messages::warn);
            rows.write(DoubleStream.of(cells)
                    .mapToObj(value -> Double.isFinite(value) ? Decimals.text(value) : "")
                    .collect(Collectors.joining(",", prefix + times.label(row) + ",", "\n")));
            for (int i = 0; i < low.length; i++) {
                if ((cells[i] < low[i] || cells[i] > high[i]) && strayed.add(i))
                    messages.warn("`" + names.states().get(i) + "` has left its range by " + times.describe(row)
                            + "; observers will keep it inside");
            }
        }
    }

    private double[] advance(SimulatedRows path, int row) {
        try {
            return path.at(times.time(row));
        } catch (EstimationException failure) {
            if (!times.isDated()) throw failure;
            throw new DataException("stopped at " + times.label(row) + ": " + failure.getMessage());
        }
    }

    /**
     * Sets the model's time origin and inputs, and returns the times of the rows. If the model declares no origin, time
     * is counted from 1 January of the year of {@code --start}, or failing that of the input tables.
     */
    private SimulationTimes setTimes() {
        String start = settings.has(Option.START) ? settings.one(Option.START) : "0";
        InputTables inputs = readInputs(start);
        LocalDate origin = names.origin()
                .or(() -> Assignments.date("--start " + start, start).map(date -> date.withDayOfYear(1)))
                .or(inputs::newYear)
                .orElse(null);
        SimulationTimes rows = new SimulationTimes(
                names.timeUnit(),
                origin,
                start,
                settings.one(Option.UNTIL),
                settings.has(Option.EVERY) ? settings.one(Option.EVERY) : "1");
        inputs.summaries().forEach(messages::note);
        inputs.warnings().forEach(messages::warn);
        if (origin != null) {
            equations.setOrigin(origin);
            if (names.origin().isEmpty()) messages.note("t = 0 on " + origin);
        }
        inputs.timetables(Map.of(), origin, rows.period(), Double.POSITIVE_INFINITY)
                .forEach((input, timetable) -> timetable.giveTo(equations, input));
        return rows;
    }

    private InputTables readInputs(String start) {
        Map<String, String> named = new HashMap<>();
        for (Map.Entry<String, String> pair : settings.pairs(Option.COLUMN)) {
            if (!names.inputs().containsAll(Assignments.expand(pair.getKey(), names.inputs())))
                throw new IllegalArgumentException(
                        "--column: " + Text.quote(pair.getKey()) + " is not an input of the model");
            named.put(pair.getKey(), pair.getValue());
        }
        String timeAs = settings.one(Option.TIME_AS);
        try {
            List<ExtraFile> sources = new ArrayList<>();
            for (String file : settings.all(Option.INPUTS)) sources.add(new ExtraFile(settings.source(file)));
            return new InputTables(
                            ReadOptions.forInputs(
                                    names, named, new ReadOptions.Times(settings.one(Option.TIME), timeAs, "", false)),
                            sources)
                    .load(
                            timeAs.isEmpty() && (names.origin().isPresent() || SimulationTimes.isDate(start))
                                    ? TimeFormat.Scale.CALENDAR
                                    : TimeFormat.Scale.NUMBERS);
        } catch (IOException failure) {
            throw Assignments.unreadable(String.join(" or ", settings.all(Option.INPUTS)), failure);
        }
    }
}
