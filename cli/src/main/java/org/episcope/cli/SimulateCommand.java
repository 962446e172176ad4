package org.episcope.cli;

import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.episcope.estimation.text.CsvText;
import org.episcope.estimation.text.Decimals;
import org.episcope.generator.Selection;
import org.episcope.runtime.Description;
import org.episcope.runtime.Model;
import org.episcope.runtime.Simulation;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "simulate", description = "Solve a model's equations, and print its states and outputs as CSV.")
final class SimulateCommand extends Subcommand {
    private static final int MOST_ROWS = 100_000_000;

    @Parameters(paramLabel = "MODEL", description = "A model file, or a name from the catalogue.")
    private String model = "";

    @Option(names = "--until", paramLabel = "T", required = true, description = "The last time, in the model's unit.")
    private double until;

    @Option(names = "--every", paramLabel = "DT", description = "The time between rows. Default: 1.")
    private double every = 1;

    @Option(names = "--seed", paramLabel = "N", description = "Add the outputs' noise, drawn from this seed.")
    private @Nullable Long seed;

    @Option(names = "--out", paramLabel = "FILE", description = "Write the CSV to a file.")
    private @Nullable Path out;

    @Mixin
    private Values values = new Values();

    SimulateCommand(Terminal terminal) {
        super(terminal);
    }

    @Override
    public Integer call() {
        double rows = Math.floor(until / every + 1e-9);
        if (!(every > 0 && Double.isFinite(every) && until >= 0 && rows <= MOST_ROWS)) {
            throw new Failure(
                    Failure.BAD_USAGE,
                    "--every must be above 0 and --until at least 0, for " + MOST_ROWS + " rows at most");
        }
        Destination.refuseOverlap(values.load(terminal, model), out);
        Model equations = CompileCache.load(terminal, Catalogue.load(model), Selection.MODEL, Model.class)
                .get();
        Simulation simulation =
                Failure.asUsage(() -> values.apply(equations, Map.of()).simulate(0));
        Description names = equations.description();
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
            for (int row = counts ? 1 : 0; row <= rows; row++) {
                simulation.advance(row * every);
                destination.write(line(simulation, names, reports));
                for (int i = 0; i < low.length; i++) {
                    if ((simulation.state(i) < low[i] || simulation.state(i) > high[i]) && strayed.add(i)) {
                        terminal.warn("`" + names.states().get(i) + "` has left its range by t = "
                                + Decimals.text(simulation.time()) + "; observers will keep it inside");
                    }
                }
            }
            destination.commit();
        }
        return 0;
    }

    private static String line(Simulation simulation, Description names, @Nullable NoiseSampler reports) {
        DoubleStream states = IntStream.range(0, names.states().size()).mapToDouble(simulation::state);
        DoubleStream derived = IntStream.range(0, names.derived().size()).mapToDouble(simulation::derived);
        DoubleStream outputs = IntStream.range(0, names.outputs().size())
                .mapToDouble(j -> reports == null
                        ? simulation.output(j)
                        : reports.draw(simulation.noise(j), simulation.output(j), simulation.noiseArgument(j)));
        return Stream.of(DoubleStream.of(simulation.time()), states, derived, outputs)
                .flatMapToDouble(part -> part)
                .mapToObj(value -> Double.isFinite(value) ? Decimals.text(value) : "")
                .collect(Collectors.joining(",", "", "\n"));
    }
}
