package org.episcope.generator.design.kalman;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import java.util.stream.Stream;
import org.episcope.generator.algebra.Calculus;
import org.episcope.generator.algebra.Observability;
import org.episcope.generator.design.DesignBuilder;
import org.episcope.generator.design.FilterVariables;
import org.episcope.generator.design.FilterVariables.Counter;
import org.episcope.generator.design.FusedUpdate;
import org.episcope.generator.design.JumpEffects;
import org.episcope.generator.design.KernelBuilder;
import org.episcope.generator.design.Lists;
import org.episcope.generator.design.ObserverDesign;
import org.episcope.generator.design.TrackedParameter;
import org.episcope.generator.diagnostics.Code;
import org.episcope.generator.diagnostics.Diagnostics;
import org.episcope.generator.graph.Conditions;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Graph;
import org.episcope.generator.graph.Memo;
import org.episcope.generator.graph.Op;
import org.episcope.generator.graph.Role;
import org.episcope.generator.graph.Walk;
import org.episcope.generator.model.CheckedModel;
import org.episcope.generator.model.Delay;
import org.episcope.generator.model.Derived;
import org.episcope.generator.model.Directions;
import org.episcope.generator.model.Flow;
import org.episcope.generator.model.Influence;
import org.episcope.generator.model.ObserverSpec;
import org.episcope.generator.model.Output;
import org.episcope.generator.model.Quantity;
import org.episcope.generator.model.Total;
import org.episcope.runtime.Noise;
import org.episcope.runtime.internal.kalman.KalmanLayout;
import org.episcope.runtime.internal.numerics.SparsePattern;
import org.jspecify.annotations.Nullable;

/**
 * Designs the extended Kalman filter. Its variables are the states, then the tracked parameters, then a counter for
 * each counted flow.
 */
final class KalmanDesign implements ObserverDesign {
    private final CheckedModel model;
    private final ObserverSpec spec;
    private final DesignBuilder builder;
    private final Graph graph;
    private final List<TrackedParameter> tracked;
    private final FilterVariables filter;
    private final List<Counter> counters;
    private final List<Expr> variables;
    private final List<String> names;
    private final Memo<Expr> tracking;
    private final Memo<Double> declared;
    private final Set<Integer> infected;
    private final SurpriseSettings surprises;
    private final Diagnostics diagnostics;
    private @Nullable UnrolledMoments unrolled;

    KalmanDesign(DesignBuilder builder, ObserverSpec spec, Diagnostics diagnostics) {
        this.builder = builder;
        this.spec = spec;
        this.diagnostics = diagnostics;
        model = builder.model;
        graph = model.graph();
        filter = new FilterVariables(builder, spec);
        tracked = filter.tracked;
        counters = filter.counters;
        variables = filter.variables;
        names = variables.stream().map(Expr::name).toList();
        infected = Set.copyOf(Influence.infected(
                model,
                builder.outputs.stream()
                        .map(output -> Influence.asRate(model, output))
                        .toList()));
        tracking = filter.tracking;
        declared = model.valuesAt(spec.parameters(), Map.of());
        surprises = SurpriseSettings.of(
                spec,
                noiseLevel(),
                builder.outputs.stream().allMatch(output -> output.noise() == Noise.NORMAL)
                        && infected.stream().noneMatch(i -> builder.signs.neverNegative(builder.states.get(i))));
    }

    private List<Quantity> trackedParameters() {
        return tracked.stream().map(TrackedParameter::parameter).toList();
    }

    /**
     * Warns of states and tracked parameters that are not observable. A state that has no effect on the outputs, such
     * as the recovered, is left out, since nobody expects the data to determine it.
     */
    private void warnOfUnobservable() {
        List<Expr> outputs = Stream.concat(
                        builder.outputs.stream().map(output -> Influence.asRate(model, output)),
                        model.totals().stream().map(total -> total.surplus(builder.states)))
                .map(filter::inVariables)
                .toList();
        List<Expr> rates = model.rates().stream().map(filter::inVariables).toList();
        // The observability test examines the equations at one instant. If they change over time, it would wrongly
        // report a quantity that is observable only at other times, such as on another weekday.
        boolean hasPhases = !model.jumps().isEmpty()
                || !model.inputs().isEmpty()
                || Walk.nodes(Lists.concat(outputs, rates)).stream().anyMatch(Conditions::isSwitch);
        if (hasPhases) return;
        List<Integer> reaching = Influence.on(outputs, builder.states, rates);
        Map<Expr, Expr> system = new LinkedHashMap<>();
        reaching.forEach(i -> system.put(builder.states.get(i), rates.get(i)));
        tracked.forEach(parameter -> system.put(parameter.held(), graph.zero()));
        List<String> estimated = Lists.concat(
                reaching.stream().map(builder.stateNames::get).toList(), Quantity.names(trackedParameters()));
        Observability.of(system, outputs, model.typicalValues(spec.parameters()), Observability.QUICK)
                .filter(seen -> !seen.isComplete())
                .ifPresent(seen -> diagnostics.warning(
                        Code.UNOBSERVABLE,
                        spec.position(),
                        "filter `" + spec.name() + "` cannot observe "
                                + Diagnostics.quote(seen.hidden().stream()
                                        .map(estimated::get)
                                        .toList())
                                + " from its outputs, so that part of the estimate is determined by the initial estimate alone",
                        "`episcope analyze` says which measurement would help"));
    }

    @Override
    public KalmanLayout write() {
        filter.requireNoiseAndPositiveLogarithms();
        surprises.requireProbabilities(builder, spec);
        warnOfUnobservable();
        warnOfTrackedSwitches();
        List<Expr> plain =
                new ArrayList<>(model.rates().stream().map(filter::inVariables).toList());
        tracked.forEach(parameter -> plain.add(parameter.rate(filter::inVariables)));
        counters.forEach(counter -> plain.add(filter.inVariables(counter.flow().rate())));
        List<SortedMap<Integer, Expr>> noise = processNoise();
        noise.forEach(row -> plain.addAll(row.values()));
        List<Expr> factors = new ArrayList<>();
        List<Expr> perturbed = perturbed(plain.subList(0, variables.size()), factors);
        plain.addAll(perturbed);
        Iterator<Expr> locked = builder.switches.lock(variables, plain).iterator();
        List<Expr> rates = Lists.tabulate(variables.size(), i -> locked.next());
        noise.forEach(row -> row.replaceAll((column, entry) -> locked.next()));
        ofVariables("computePerturbedRates")
                .reads("factors", factors)
                .fillsRates(variables, Lists.tabulate(variables.size(), i -> locked.next()))
                .fills(
                        "variances",
                        Lists.concat(factors, variables).stream()
                                .map(Expr::name)
                                .toList(),
                        Lists.tabulate(perturbed.size() - variables.size(), k -> locked.next()));
        List<SortedMap<Integer, Expr>> jacobian = Calculus.jacobian(rates, variables);
        if (UnrolledMoments.suits(jacobian)) {
            unrolled = new UnrolledMoments(builder, variables, rates, jacobian, noise);
            unrolled.write(
                    Quantity.names(trackedParameters()), tracking.applyAll(Quantity.variables(trackedParameters())));
        }
        KernelBuilder linearization = ofVariables("computeLinearization").fillsRates(variables, rates);
        writeSetUp();
        int states = builder.states.size();
        int firstCounter = states + tracked.size();
        FilterPopulations people = new FilterPopulations(
                model, counters.stream().map(Counter::flow).toList(), firstCounter, infected);
        KernelBuilder renewal = ofVariables("computeRenewal");
        people.renewal().forEach((i, rate) -> renewal.puts("rates", i, "of " + names.get(i), filter.inVariables(rate)));
        Function<TrackedParameter.Scale, List<Integer>> heldAs = scale -> Lists.positions(
                firstCounter, i -> i >= states && tracked.get(i - states).scale() == scale);
        return new KalmanLayout(
                heldAs.apply(TrackedParameter.Scale.LOGARITHM),
                heldAs.apply(TrackedParameter.Scale.LOGIT),
                counters.stream().map(Counter::output).toList(),
                Lists.positions(
                        variables.size(),
                        i -> i >= firstCounter
                                && isSigned(counters.get(i - firstCounter).flow())),
                people.outbreak(),
                people.layout(builder.signs),
                Lists.positions(
                        model.derived().size(),
                        d -> builder.signs.neverNegative(
                                withSignsOfCounts(model.derived().get(d).value()))),
                model.derived().stream().map(this::divisorOf).toList(),
                linearization.fillsSparse(
                        "jacobian", jacobian, (i, j) -> KernelBuilder.slope(names.get(i) + "'", names.get(j))),
                linearization.fillsSparse(
                        "processNoise", noise, (i, j) -> "Q(" + names.get(i) + ", " + names.get(j) + ")"),
                writeMeasurement(),
                writeDerived(),
                writeJumps(),
                writeDelayPrior(),
                factors.size(),
                surprises.isTextbook(),
                unrolled != null);
    }

    private boolean isSigned(Flow counted) {
        return Directions.mayBeNegative(counted, builder.signs, weight -> declared.apply(weight) < 0);
    }

    /** Wraps each count that cannot be negative in {@code abs}, so that the analysis of signs knows that it cannot. */
    private Expr withSignsOfCounts(Expr value) {
        if (!value.uses(Role.COUNT)) return value;
        Map<Expr, Expr> sizes = new HashMap<>();
        counters.stream()
                .map(Counter::flow)
                .filter(flow -> !isSigned(flow))
                .forEach(flow -> sizes.put(flow.count(), flow.count().apply(Op.ABS)));
        return Walk.replacing(sizes).apply(value);
    }

    @Override
    public Optional<FusedUpdate.Form> fusedForm() {
        boolean isPlain = variables.size() == builder.states.size()
                && (!surprises.isTextbook() || surprises.total().is(0))
                && builder.outputs.stream().allMatch(output -> output.noise() == Noise.NORMAL);
        return Optional.ofNullable(unrolled)
                .filter(unused -> isPlain)
                .map(equations ->
                        new FusedKalman.Form(builder, equations.moments, equations.rates, infected, surprises));
    }

    private KernelBuilder ofVariables(String method) {
        return builder.kernel(method).reads("variables", variables);
    }

    private Expr demographic() {
        return spec.setting(KalmanKind.DEMOGRAPHIC, graph.zero());
    }

    /**
     * Returns the upper triangle of the process noise covariance Q. Each flow adds ν νᵀ times its variance, where ν is
     * the change in the variables when one person moves along the flow.
     */
    private List<SortedMap<Integer, Expr>> processNoise() {
        List<SortedMap<Integer, Expr>> noise = Stream.<SortedMap<Integer, Expr>>generate(TreeMap::new)
                .limit(variables.size())
                .toList();
        int firstCounter = variables.size() - counters.size();
        Map<Integer, List<Integer>> echoes = model.echoes();
        for (int f = 0; f < model.flows().size(); f++) {
            Flow flow = model.flows().get(f);
            if (!(flow.chance() instanceof Flow.Own)) continue;
            Expr environmental = filter.environmental(flow);
            Expr rate = flow.rate();
            Expr size = builder.signs.neverNegative(rate) ? rate : rate.apply(Op.ABS);
            Expr variance = filter.inVariables(size.times(
                    demographic().plus(environmental.times(environmental).times(size))));
            if (!flow.name().isEmpty()) graph.label(variance, flow.name() + " variance");
            SortedMap<Integer, Expr> effect = effectOf(f, echoes);
            effect.forEach((i, first) -> effect.tailMap(i)
                    .forEach((j, second) ->
                            noise.get(i).merge(j, first.times(second).times(variance), Expr::plus)));
        }
        for (int i = 0; i < firstCounter; i++) {
            noise.get(i).merge(i, ownVariance(i), Expr::plus);
        }
        noise.forEach(row -> row.values().removeIf(entry -> entry.is(0)));
        return noise;
    }

    /** Returns the variance that a variable gains in a unit of time by its own diffusion or drift. */
    private Expr ownVariance(int i) {
        int parameter = i - builder.states.size();
        Expr deviation = parameter >= 0 && parameter < tracked.size()
                ? tracked.get(parameter).line().drift()
                : spec.diffusions().getOrDefault(variables.get(i), graph.zero());
        return filter.inVariables(deviation.times(deviation));
    }

    /**
     * Returns the expressions needed to simulate a sample path. These are the variables' rates with a random factor on
     * each noisy flow, then the variance of each factor, and then each variable's diffusion or drift variance. The
     * factors are added to {@code factors}. A flow into or out of a declared total gets no factor, since the total
     * would not stay constant.
     */
    private List<Expr> perturbed(List<Expr> plain, List<Expr> factors) {
        List<Expr> rates = new ArrayList<>(plain);
        List<Expr> variances = new ArrayList<>();
        Map<Integer, List<Integer>> echoes = model.echoes();
        int[] totals = Total.owners(model.totals(), builder.states.size());
        IntUnaryOperator totalOf = state -> state < 0 ? -1 : totals[state];
        for (int f = 0; f < model.flows().size(); f++) {
            Flow flow = model.flows().get(f);
            if (!(flow.chance() instanceof Flow.Own)
                    || flow.rate().is(0)
                    || totalOf.applyAsInt(flow.source()) != totalOf.applyAsInt(flow.target())) continue;
            Expr level = filter.environmental(flow);
            Expr variance = filter.inVariables(
                    demographic().over(flow.rate().apply(Op.ABS)).plus(level.times(level)));
            if (variance.is(0)) continue;
            Expr factor = graph.variable(Role.AUXILIARY, "factor " + (factors.size() + 1));
            Expr extra = filter.inVariables(flow.rate()).times(factor.plus(-1));
            effectOf(f, echoes).forEach((i, weight) -> rates.set(i, rates.get(i).plus(weight.times(extra))));
            factors.add(factor);
            variances.add(variance);
        }
        return Stream.of(rates, variances, Lists.tabulate(variables.size(), this::ownVariance))
                .flatMap(List::stream)
                .toList();
    }

    /**
     * Returns the change in the variables when one person moves along a flow. This includes the flow's echoes, which
     * are weighted copies of it that feed a delay or a count.
     */
    private SortedMap<Integer, Expr> effectOf(int flow, Map<Integer, List<Integer>> echoes) {
        SortedMap<Integer, Expr> effect = new TreeMap<>();
        addEffect(model.flows().get(flow), graph.one(), effect);
        for (int echo : echoes.getOrDefault(flow, List.of()))
            addEffect(model.flows().get(echo), filter.inVariables(model.weightOf(echo)), effect);
        return effect;
    }

    /** Adds to {@code effect} the change in the variables when a flow moves the amount {@code weight}. */
    private void addEffect(Flow flow, Expr weight, Map<Integer, Expr> effect) {
        if (flow.source() >= 0) effect.merge(flow.source(), weight.negate(), Expr::plus);
        if (flow.target() >= 0) effect.merge(flow.target(), weight, Expr::plus);
        for (int c = 0, at = variables.size() - counters.size(); c < counters.size(); c++, at++) {
            if (counters.get(c).flow().equals(flow)) effect.put(at, weight);
        }
    }

    private SparsePattern writeMeasurement() {
        List<Expr> arguments = filter.ofOutputs(Output::argument);
        List<Expr> values = filter.ofOutputs(Output::value);
        List<String> outputs = builder.outputNames();
        return ofVariables("computeMeasurement")
                .fills("outputs", outputs, values)
                .fills("noiseArguments", outputs, arguments)
                .fillsSparse(
                        "sensitivity",
                        Calculus.jacobian(values, variables),
                        (j, i) -> KernelBuilder.slope(outputs.get(j), names.get(i)));
    }

    private SparsePattern writeDerived() {
        List<Expr> values = filter.derived();
        List<String> derived = builder.derivedNames();
        return ofVariables("computeDerived")
                .fills("derived", derived, values)
                .fillsSparse(
                        "gradient",
                        Calculus.jacobian(values, variables),
                        (d, i) -> KernelBuilder.slope(derived.get(d), names.get(i)));
    }

    private SparsePattern writeJumps() {
        JumpEffects effects = new JumpEffects(builder);
        filter.requireKnownJumpTimes();
        List<Expr> after = new ArrayList<>(variables);
        effects.states.forEach((i, value) -> after.set(i, filter.inVariables(value)));
        for (int c = 0, at = variables.size() - counters.size(); c < counters.size(); c++, at++) {
            Expr moved = effects.moved.get(model.flows().indexOf(counters.get(c).flow()));
            if (moved != null) after.set(at, variables.get(at).plus(filter.inVariables(moved)));
        }
        return writeInstantMap("computeJumps", after);
    }

    private SparsePattern writeDelayPrior() {
        List<Expr> after = new ArrayList<>(variables);
        for (Delay delay : model.delays())
            delay.states().forEach(i -> after.set(i, filter.inVariables(delay.balance())));
        return writeInstantMap("computeDelayPrior", after);
    }

    private SparsePattern writeInstantMap(String method, List<Expr> after) {
        KernelBuilder kernel = ofVariables(method);
        for (int i = 0; i < after.size(); i++) {
            if (!after.get(i).equals(variables.get(i))) kernel.puts("after", i, names.get(i), after.get(i));
        }
        List<Expr> changes = Lists.tabulate(after.size(), i -> after.get(i).minus(variables.get(i)));
        return kernel.fillsSparse(
                "jacobian",
                Calculus.jacobian(changes, variables),
                (i, j) -> KernelBuilder.slope("change of " + names.get(i), names.get(j)));
    }

    /**
     * Warns if the time of a switch depends on a tracked parameter. The derivative of a step function with respect to
     * its switching time is 0 almost everywhere, so the filter gets no information about that time.
     */
    private void warnOfTrackedSwitches() {
        for (Expr node : Walk.nodes(builder.resolve(model.rates()))) {
            if (!Conditions.isSwitch(node)
                    || !node.uses(Role.TIME)
                    || !tracking.apply(node).uses(Role.AUXILIARY)) continue;
            diagnostics.warning(
                    Code.SWITCH,
                    spec.position(),
                    "filter `" + spec.name()
                            + "` tracks a parameter in the time of a switch, which therefore cannot be computed in advance, nor estimated",
                    "remove the `track` line, and find the time with `episcope fit`");
        }
    }

    private void writeSetUp() {
        List<Quantity> estimated = Lists.concat(model.states(), trackedParameters());
        builder.setUpKernel("computePrior")
                .reads("states", builder.states)
                .fills("means", Quantity.names(estimated), Quantity.variables(estimated))
                .fills(
                        "deviations",
                        Quantity.names(estimated),
                        estimated.stream().map(Quantity::deviation).toList());
        builder.settings()
                .puts("settings", KalmanLayout.PROCESS_NOISE, "above 0 if there is any process noise", noiseLevel())
                .puts("settings", KalmanLayout.OUTLIERS, "probability of a bad report", surprises.outliers())
                .puts("settings", KalmanLayout.BREAKS, "probability of a sudden real change", surprises.breaks());
    }

    /** Returns an expression of the parameters that is above 0 if there is any process noise. */
    private Expr noiseLevel() {
        List<Expr> levels = new ArrayList<>(List.of(demographic(), filter.environmental()));
        tracked.forEach(parameter -> levels.add(parameter.line().drift()));
        levels.addAll(spec.diffusions().values());
        levels.addAll(spec.flowNoises().values());
        Expr total = graph.sum(levels);
        return total.usesOnly(Role.PARAMETER) ? total : graph.one();
    }

    /**
     * If a derived value is a constant divided by another derived value that can be negative, returns the position of
     * the divisor, and otherwise -1. An example is a doubling time, log(2) / r.
     */
    private int divisorOf(Derived derived) {
        Expr value = derived.value();
        if (value.op() != Op.DIVIDE
                || !value.argument(0).isConstant()
                || builder.signs.neverNegative(value.argument(1))) return -1;
        return model.derived().stream().map(Derived::value).toList().indexOf(value.argument(1));
    }
}
