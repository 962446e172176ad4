package org.episcope.cli;

import org.episcope.estimation.run.NoiseSampler;

import java.io.IOException;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.episcope.estimation.series.InputTables;
import org.episcope.estimation.series.ReadOptions;
import org.episcope.estimation.table.Source;
import org.episcope.estimation.text.CsvText;
import org.episcope.estimation.text.Decimals;
import org.episcope.estimation.text.Text;
import org.episcope.generator.Selection;
import org.episcope.runtime.Description;
import org.episcope.runtime.EstimationException;
import org.episcope.runtime.Model;
import org.episcope.runtime.Simulation;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "simulate", description = "Solve a model's equations, and print its states and outputs as CSV.")
final class SimulateCommand extends Subcommand {
    

    @Parameters(paramLabel = "MODEL", description = "A model file, or a name from the catalogue.")
    private String model = "";

    @Option(names = "--until", paramLabel = "T", required = true, description = "The last time: in the model's unit, in another such as 90d, or a date.")
 private String until = "";

 @Option(names = "--start", paramLabel = "T", description = "When the starting values hold, likewise. Default: 0.")
 private String start = "0";

    @Option(names = "--every", paramLabel = "DT", description = "The time between rows: a number, or week, month, 10d. Default: 1.")
 private String every = "1";

    @Option(names = "--seed", paramLabel = "N", description = "Add the outputs' noise, drawn from this seed.")
    private @Nullable Long seed;

    @Option(names = "--out", paramLabel = "FILE", description = "Write the CSV to a file.")
    private @Nullable Path out;

    @Option(names = "--inputs", paramLabel = "FILE", description = "Take inputs from a table with its own times.")
    private List<String> inputFiles = new ArrayList<>();

    @Option(names = "--time", paramLabel = "COL", description = "The time column of that table.")
    private String time = "";

    @Option(names = "--time-as", paramLabel = "FORM", description = "How to read it, as for `estimate`.")
    private String timeAs = "";

    @Option(names = "--column", paramLabel = "name=COL", description = "Where an input is in that table.")
    private List<String> columns = new ArrayList<>();

    @Mixin
    private Values values = new Values();

    SimulateCommand(Terminal terminal) {
        super(terminal);
    }

    @Override
    public Integer call() {
        Destination.refuseOverlap(Stream.concat(values.load(terminal, model).stream(), inputFiles.stream()).toList(), out);
        Model equations = CompileCache.load(terminal, Catalogue.load(model), Selection.MODEL, Model.class)
                .get();
        Description names = equations.description();
 values.loadTables(() -> names);
 SimulationTimes times = Failure.asUsage(() -> setTimes(equations));
 Simulation simulation = Failure.asUsage(() -> values.apply(equations, Map.of()).simulate(times.time(0)));
        boolean counts = IntStream.range(0, names.outputs().size()).anyMatch(names::isCount);
        NoiseSampler reports = seed == null ? null : new NoiseSampler(seed);
        Set<Integer> strayed = new HashSet<>();
        double[] low = names.states().stream().mapToDouble(equations::minimum).toArray();
        double[] high = names.states().stream().mapToDouble(equations::maximum).toArray();
        try (Destination destination = Destination.of(out, terminal)) {
            destination.write(
                    CsvText.header(Stream.of(List.of("time"), names.states(), names.derived(), names.outputs())
                            .flatMap(List::stream)
                            .toList()));
            for (int row = counts ? 1 : 0; row <= times.last(); row++) {
                advance(simulation, times, row);
                destination.write(times.label(row) + line(simulation, names, reports));
                for (int i = 0; i < low.length; i++) {
                    if ((simulation.state(i) < low[i] || simulation.state(i) > high[i]) && strayed.add(i)) {
                        terminal.warn("`" + names.states().get(i) + "` has left its range by " + times.describe(row) + "; observers will keep it inside");
                    }
                }
            }
            destination.commit();
        }
        return 0;
    }

    /** Gives the model its origin and its inputs. Without dates of its own, it counts from the year of the start or of those. */
    private SimulationTimes setTimes(Model equations) {
        Description names = equations.description();
        InputTables inputs = readInputs(names);
        LocalDate origin = names.origin()
                .or(() -> Values.date("--start " + start, start).map(date -> date.withDayOfYear(1)))
                .or(inputs::newYear)
                .orElse(null);
        SimulationTimes times = new SimulationTimes(names.timeUnit(), origin, start, until, every);
        inputs.summaries().forEach(terminal::note);
        inputs.warnings().forEach(terminal::warn);
        if (origin != null) {
            equations.setOrigin(origin);
            if (names.origin().isEmpty()) terminal.note("t = 0 on " + origin);
        }
        inputs.timetables(Map.of(), origin, times.period(), Double.POSITIVE_INFINITY)
                .forEach((input, timetable) -> timetable.giveTo(equations, input));
        return times;
    }

    private InputTables readInputs(Description names) {
        Map<String, String> named = new HashMap<>();
        for (String assignment : columns) {
            Map.Entry<String, String> pair = Values.split("--column", assignment);
            if (!names.inputs().containsAll(Values.expand(pair.getKey(), names.inputs())))
                throw new Failure(Failure.BAD_USAGE, "--column: " + Text.quote(pair.getKey()) + " is not an input of the model");
            named.put(pair.getKey(), pair.getValue());
        }
        try {
            List<Source> sources = new ArrayList<>();
            for (String file : inputFiles)
                sources.add(file.equals("-") ? Source.of("standard input", terminal.in()) : Source.of(Path.of(file)));
            return new InputTables(ReadOptions.forInputs(names, named, new ReadOptions.Times(time, timeAs, "", false)), sources);
        } catch (IOException failure) {
            throw Failure.of("read", String.join(" or ", inputFiles), failure);
        }
    }

    private static void advance(Simulation simulation, SimulationTimes times, int row) {
        try {
            simulation.advance(times.time(row));
        } catch (EstimationException failure) {
            if (!times.isDated()) throw failure;
            throw new Failure(Failure.BAD_INPUT, "stopped at " + times.label(row) + ": " + failure.getMessage());
        }
    }

    /** Returns a row's cells after its time. */
    private static String line(Simulation simulation, Description names, @Nullable NoiseSampler reports) {
        DoubleStream states = IntStream.range(0, names.states().size()).mapToDouble(simulation::state);
        DoubleStream derived = IntStream.range(0, names.derived().size()).mapToDouble(simulation::derived);
        DoubleStream outputs = IntStream.range(0, names.outputs().size())
                .mapToDouble(j -> reports == null
                        ? simulation.output(j)
                        : reports.draw(simulation.noise(j), simulation.output(j), simulation.noiseArgument(j)));
        return Stream.of(states, derived, outputs)
                .flatMapToDouble(part -> part)
                .mapToObj(value -> Double.isFinite(value) ? Decimals.text(value) : "").collect(Collectors.joining(",", ",", "\n"));
    }
}
