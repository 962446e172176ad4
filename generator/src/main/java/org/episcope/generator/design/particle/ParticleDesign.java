package org.episcope.generator.design.particle;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.episcope.generator.design.DesignBuilder;
import org.episcope.generator.design.FilterVariables;
import org.episcope.generator.design.KernelBuilder;
import org.episcope.generator.design.Lists;
import org.episcope.generator.design.ObserverDesign;
import org.episcope.generator.design.Refusal;
import org.episcope.generator.design.TrackedParameter;
import org.episcope.generator.diagnostics.Code;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Graph;
import org.episcope.generator.graph.Memo;
import org.episcope.generator.graph.Op;
import org.episcope.generator.graph.Role;
import org.episcope.generator.model.CheckedModel;
import org.episcope.generator.model.Delay;
import org.episcope.generator.model.Influence;
import org.episcope.generator.model.ObserverSpec;
import org.episcope.generator.model.Output;
import org.episcope.generator.model.Quantity;
import org.episcope.generator.model.Requirement;
import org.episcope.generator.model.Total;
import org.episcope.runtime.internal.particle.ParticleLayout;
import org.episcope.runtime.internal.particle.PassageLayout;

/**
 * Designs the particle filter: the kernels that advance the particles and compute their outputs, and the layout that
 * tells the runtime which random numbers to draw.
 */
final class ParticleDesign implements ObserverDesign {
    private static final double DEFAULT_PARTICLES = 2000;

    /** The most numbers that the particles may hold together, which is 800 MB. */
    private static final int MOST_NUMBERS = 100_000_000;

    /** The largest magnitude of an initial logit, which corresponds to 0.03% from the end of the parameter's range. */
    private static final double LARGEST_LOGIT = 8;

    /** The purpose of the generated class. */
    enum Purpose {
        FILTER,
        /**
         * A stochastic simulation. It has a single particle, which starts exactly at the initial values, so it can
         * afford to simulate individual events exactly.
         */
        SIMULATION
    }

    private final DesignBuilder builder;
    private final CheckedModel model;
    private final Graph graph;
    private final ObserverSpec spec;
    private final Purpose purpose;
    private final FilterVariables filter;
    private final People people;
    private final Memo<Double> declared;

    ParticleDesign(DesignBuilder builder, ObserverSpec spec, Purpose purpose) {
        this.builder = builder;
        this.spec = spec;
        this.purpose = purpose;
        model = builder.model;
        graph = builder.graph;
        filter = new FilterVariables(builder, spec);
        people = new People(builder);
        declared = model.valuesAt(spec.parameters(), Map.of());
    }

    @Override
    public ParticleLayout write() {
        for (Requirement inPeople : people.requirements()) {
            require(
                    inPeople,
                    Code.WRONG_CLASS,
                    "give the states in people, as in `state S = 990`, and divide the rate of infection by the population; or give an equation to any state that is not a number of people");
        }
        if (purpose == Purpose.FILTER) filter.requireNoiseAndPositiveLogarithms();
        filter.requireKnownJumpTimes();
        RandomStep step = new RandomStep(builder, spec, filter, people);
        step.writeHazards();
        step.writeJumps();
        step.writeMoves();

        writePrior();
        writeReadings();
        writeChanged();
        List<List<Integer>> exits = people.exits();
        List<Integer> infected = Influence.infected(
                model,
                model.outputs().stream()
                        .map(output -> Influence.asRate(model, output))
                        .toList());
        return new ParticleLayout(
                step.moves(),
                purpose == Purpose.SIMULATION,
                step.writeSlopes(),
                passages(step),
                List.copyOf(people.states),
                List.copyOf(people.delayed),
                infected.stream()
                        .filter(i -> people.states.contains(i) && !people.delayed.contains(i))
                        .toList(),
                exits,
                writeSettings(step, exits),
                people.jumps(),
                people.shares(),
                step.wandering.keySet().stream()
                        .map(i -> List.of(i, partner(i)))
                        .toList(),
                filter.counters.stream().map(FilterVariables.Counter::output).toList());
    }

    private PassageLayout passages(RandomStep step) {
        int flows = model.flows().size();
        return new PassageLayout(
                step.levelCount(),
                Lists.tabulate(flows, step::levelOf),
                Lists.tabulate(flows, f -> people.copies.getOrDefault(f, -1)),
                people.reversible(),
                people.reversible().stream()
                        .filter(f ->
                                people.isProportional(f, model.flows().get(f).rate()))
                        .toList(),
                people.leaving,
                people.replacing);
    }

    /** Refuses a model whose declared values fail a condition, and has the class check it when parameters change. */
    private void require(Requirement requirement, Code code, String remedy) {
        if (!(declared.apply(requirement.margin()) >= 0))
            throw new Refusal(code, requirement.position(), requirement.message(), remedy);
        builder.requirements.add(requirement);
    }

    /**
     * Returns the state that offsets a variable's diffusion so that the declared totals stay constant. It is the
     * largest other state that belongs to the same totals. Returns -1 if the variable is in no total.
     */
    private int partner(int variable) {
        List<Total> totals = model.totals().stream()
                .filter(total -> total.members().contains(variable))
                .toList();
        if (totals.isEmpty()) return -1;
        return totals.get(0).members().stream()
                .filter(i -> i != variable
                        && people.states.contains(i) == people.states.contains(variable)
                        && model.totals().stream()
                                .allMatch(total -> total.members().contains(i) == totals.contains(total)))
                .max(Comparator.comparing(i -> declared.apply(builder.states.get(i))))
                .orElseThrow(() -> new Refusal(
                        Code.TOTAL,
                        totals.get(0).position(),
                        "`" + builder.stateNames.get(variable)
                                + "` has a `diffusion`, and no other state could keep this total",
                        "remove the `diffusion` line"));
    }

    /**
     * Writes the settings, including each total exit hazard that depends on parameters alone. Returns, for each group
     * of outflows, the position of its total among those fixed hazards, or -1.
     */
    private List<Integer> writeSettings(RandomStep step, List<List<Integer>> exits) {
        Expr particles = spec.setting(ParticleKind.PARTICLES, graph.constant(DEFAULT_PARTICLES));
        int columns = 2 * (filter.variables.size() + 2 * builder.outputs.size() + 2)
                + step.moves()
                + 2 * model.flows().size()
                + model.derived().size();
        int most = MOST_NUMBERS / columns;
        require(
                new Requirement(
                        spec.position(),
                        particles.plus(-1).min(particles.negate().plus(most)),
                        "`particles` must be from 1 to " + most + " for this model"),
                Code.OUT_OF_RANGE,
                "");
        Expr environmental = filter.inVariables(filter.environmental());
        KernelBuilder settings = builder.settings()
                .puts("settings", ParticleLayout.PARTICLES, "particles", particles)
                .puts("settings", ParticleLayout.SEED, "seed", spec.setting(ParticleKind.SEED, graph.one()))
                .puts(
                        "settings",
                        ParticleLayout.ENVIRONMENTAL,
                        "above 0 if there is environmental noise",
                        ofParameters(environmental));
        List<Expr> fixed = new ArrayList<>();
        List<Integer> tables = new ArrayList<>();
        for (List<Integer> group : exits) {
            int source = model.flows().get(group.get(0)).source();
            Expr total = graph.sum(
                    group.stream().map(f -> step.hazard(f).max(graph.zero())).toList());
            boolean isNoisy = group.stream()
                    .map(model.flows()::get)
                    .map(filter::environmental)
                    .anyMatch(level -> level.isConstant() && !level.is(0));
            boolean isFixed = people.states.contains(source) && total.usesOnly(Role.PARAMETER) && !isNoisy;
            if (isFixed && !fixed.contains(total) && fixed.size() < ParticleLayout.MOST_TABLES) {
                settings.puts(
                        "settings",
                        ParticleLayout.FIXED_HAZARDS + fixed.size(),
                        "hazard of " + builder.stateNames.get(source),
                        total);
                fixed.add(total);
            }
            tables.add(isFixed ? fixed.indexOf(total) : -1);
        }
        return tables;
    }

    /** Returns a noise level if it depends on parameters alone, and otherwise 1, to show that it may be positive. */
    private Expr ofParameters(Expr level) {
        return level.usesOnly(Role.PARAMETER) ? level : graph.one();
    }

    private void writePrior() {
        KernelBuilder kernel = builder.setUpKernel("computePrior").reads("states", builder.states);
        int at = 0;
        for (Quantity state : model.states()) {
            Expr deviation = purpose == Purpose.FILTER ? state.deviation() : graph.zero();
            writeFamily(
                    kernel,
                    at++,
                    new Quantity(
                            state.position(),
                            state.variable(),
                            state.variable(),
                            deviation,
                            state.low(),
                            state.high()));
        }
        for (TrackedParameter tracked : filter.tracked) {
            kernel.puts(
                    "drifts",
                    at,
                    tracked.held().name(),
                    ofParameters(filter.inVariables(tracked.line().drift())));
            writeFamily(kernel, at++, onScale(tracked));
        }
        KernelBuilder delays = builder.kernel("computeDelays").reads("variables", filter.variables);
        for (Delay delay : model.delays())
            delay.states()
                    .forEach(i -> delays.puts(
                            "variables", i, builder.stateNames.get(i), filter.inVariables(delay.balance())));
    }

    /**
     * Returns the prior of a tracked parameter on its transformed scale. The standard deviation is transformed by the
     * delta method, as in the Kalman filter.
     */
    private Quantity onScale(TrackedParameter tracked) {
        Quantity parameter = tracked.parameter();
        Expr value = parameter.variable();
        Expr mean = tracked.onScale(value);
        Expr reach = mean.apply(Op.ABS).max(graph.constant(LARGEST_LOGIT));
        Expr slope =
                switch (tracked.scale()) {
                    case PLAIN -> graph.one();
                    case LOGARITHM -> value;
                    case LOGIT ->
                        value.minus(parameter.low())
                                .times(parameter.high().minus(value))
                                .over(parameter.high().minus(parameter.low()));
                };
        Expr deviation = parameter.deviation().over(slope);
        return tracked.scale() == TrackedParameter.Scale.LOGIT
                ? new Quantity(
                        parameter.position(),
                        tracked.held(),
                        mean,
                        deviation.min(graph.constant(LARGEST_LOGIT / 3)),
                        reach.negate(),
                        reach)
                : new Quantity(
                        parameter.position(),
                        tracked.held(),
                        mean,
                        deviation,
                        tracked.onScale(parameter.low()),
                        tracked.onScale(parameter.high()));
    }

    private static void writeFamily(KernelBuilder kernel, int at, Quantity prior) {
        kernel.puts("means", at, prior.name(), prior.value())
                .puts("deviations", at, prior.name(), prior.deviation())
                .puts("lowest", at, prior.name(), prior.low())
                .puts("highest", at, prior.name(), prior.high());
    }

    private void writeChanged() {
        Expr factor = graph.variable(Role.SIGNAL, "factor on a tracked value");
        Expr offset = graph.variable(Role.SIGNAL, "offset of a tracked value");
        KernelBuilder kernel = builder.kernel("computeChanged")
                .reads("factor", factor)
                .reads("offset", offset)
                .reads("variables", filter.variables);
        for (int k = 0; k < filter.tracked.size(); k++) {
            TrackedParameter tracked = filter.tracked.get(k);
            Expr least = tracked.parameter().low().plus(Double.MIN_NORMAL);
            Expr changed = tracked.value()
                    .times(factor)
                    .plus(offset)
                    .max(least)
                    .min(tracked.parameter().high());
            kernel.puts("held", k, tracked.held().name(), tracked.onScale(changed));
        }
    }

    private void writeReadings() {
        List<Expr> columns = Lists.concat(filter.ofOutputs(Output::value), filter.ofOutputs(Output::argument));
        List<String> names = Lists.concat(
                builder.outputNames(),
                builder.outputNames().stream().map(name -> "noise of " + name).toList());
        KernelBuilder outputs = builder.kernel("computeOutputs").reads("variables", filter.variables);
        for (int k = 0; k < columns.size(); k++)
            outputs.puts("variables", filter.variables.size() + k, names.get(k), columns.get(k));
        builder.kernel("computeDerived")
                .reads("variables", filter.variables)
                .fills(
                        "derived",
                        Lists.concat(
                                filter.tracked.stream()
                                        .map(tracked -> tracked.parameter().name())
                                        .toList(),
                                builder.derivedNames()),
                        Lists.concat(
                                filter.tracked.stream()
                                        .map(TrackedParameter::value)
                                        .toList(),
                                filter.derived()));
    }
}
