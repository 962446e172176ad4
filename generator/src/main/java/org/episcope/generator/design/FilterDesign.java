package org.episcope.generator.design;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.episcope.generator.algebra.Calculus;
import org.episcope.generator.algebra.Observability;
import org.episcope.generator.diagnostics.Code;
import org.episcope.generator.diagnostics.Diagnostics;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Graph;
import org.episcope.generator.graph.Memo;
import org.episcope.generator.graph.Op;
import org.episcope.generator.graph.Role;
import org.episcope.generator.graph.Walk;
import org.episcope.generator.model.CheckedModel;
import org.episcope.generator.model.Flow;
import org.episcope.generator.model.Influence;
import org.episcope.generator.model.ObserverSpec;
import org.episcope.generator.model.Output;
import org.episcope.generator.model.Populations;
import org.episcope.generator.model.Quantity;
import org.episcope.generator.model.Requirement;

/** The extended Kalman filter, on the states, then the tracked parameters, then a counter for each counted flow. */
final class FilterDesign {
    /** The default {@code environmental}, for time in days. */
    private static final double ENVIRONMENTAL = 0.1;

    private static final Map<String, Double> DAYS = Map.of("day", 1.0, "week", 7.0, "month", 30.4375, "year", 365.25);

    private final CheckedModel model;
    private final ObserverSpec spec;
    private final Draft draft;
    private final Graph graph;
    private final List<Quantity> tracked;
    private final List<Counter> counters = new ArrayList<>();
    private final List<Expr> variables;
    private final List<String> names;
    private final Memo<Expr> tracking;
    private final Set<Integer> infected;

    private record Counter(int output, Flow flow, Expr variable) {}

    private FilterDesign(CheckedModel model, ObserverSpec spec) {
        this.model = model;
        this.spec = spec;
        draft = new Draft(model, spec);
        graph = model.graph();
        Map<Expr, Quantity> parameters = Walk.pairs(Quantity.variables(draft.parameters), draft.parameters);
        tracked = spec.drifts().keySet().stream()
                .map(variable -> Objects.requireNonNull(parameters.get(variable)))
                .toList();
        for (int j = 0; j < draft.outputs.size(); j++) {
            Output output = draft.outputs.get(j);
            Set<Expr> counted = Set.copyOf(Walk.variables(List.of(output.value(), output.argument()), Role.COUNT));
            for (Flow flow : model.flows()) {
                if (counted.contains(flow.count()))
                    counters.add(
                            new Counter(j, flow, graph.variable(Role.AUXILIARY, flow.name() + " in " + output.name())));
            }
        }
        variables = Stream.of(
                        draft.states,
                        tracked.stream().map(this::estimateOf).toList(),
                        counters.stream().map(Counter::variable).toList())
                .flatMap(List::stream)
                .toList();
        names = variables.stream().map(Expr::name).toList();
        infected = Set.copyOf(Influence.infected(
                model,
                draft.outputs.stream()
                        .map(output -> Influence.asRate(model, output))
                        .toList()));
        tracking = new Memo<>((self, node) -> {
            Quantity parameter = parameters.get(node);
            return Walk.keepLabel(node, parameter == null ? node.map(self::apply) : valueOf(parameter, self));
        });
    }

    static Optional<Design> of(CheckedModel model, ObserverSpec spec, Diagnostics diagnostics) {
        int errors = diagnostics.errorCount();
        for (ObserverSpec.Measure measure : spec.measures()) {
            Output output = measure.output();
            if (output.noise() == Output.Law.NONE) {
                diagnostics.error(
                        Code.NOISE,
                        output.position(),
                        "filter `" + spec.name() + "` measures `" + output.name() + "`, which states no noise",
                        "end the line with, for instance, `~ normal(1)`");
            }
        }
        FilterDesign design = new FilterDesign(model, spec);
        Memo<Double> values = model.valuesAt(spec.parameters(), Map.of());
        for (Quantity parameter : design.tracked) {
            if (!design.isLogarithmic(parameter)) continue;
            Requirement positive = Requirement.positive(
                    parameter.position(),
                    parameter.variable(),
                    "`" + parameter.name() + "` is tracked on a log scale, so it");
            design.draft.requirements.add(positive);
            if (values.apply(positive.margin()) < 0) {
                diagnostics.error(
                        Code.OUT_OF_RANGE,
                        positive.position(),
                        positive.message(),
                        "if it can be negative, add `in [-inf, inf]`");
            }
        }
        if (diagnostics.errorCount() > errors) return Optional.empty();
        design.warnOfUnobservable(diagnostics);
        return Optional.of(design.design());
    }

    private boolean isLogarithmic(Quantity parameter) {
        return draft.signs.neverNegative(parameter.variable());
    }

    private Expr estimateOf(Quantity parameter) {
        return graph.variable(Role.AUXILIARY, (isLogarithmic(parameter) ? "log " : "") + parameter.name());
    }

    /** A parameter defined from a tracked one follows the estimate, unless the caller has set it. */
    private Expr valueOf(Quantity parameter, Memo<Expr> self) {
        if (spec.drifts().containsKey(parameter.variable()))
            return isLogarithmic(parameter) ? estimateOf(parameter).apply(Op.EXP) : estimateOf(parameter);
        Expr declared = self.apply(parameter.value());
        return declared.uses(Role.AUXILIARY)
                ? draft.isSet(parameter).ifPositive(parameter.variable(), declared)
                : parameter.variable();
    }

    /** A state that feeds back into nothing is left out: nobody expects the data to show the recovered. */
    private void warnOfUnobservable(Diagnostics diagnostics) {
        List<Expr> outputs = draft.outputs.stream()
                .map(output -> inVariables(Influence.asRate(model, output)))
                .toList();
        List<Expr> rates = model.rates().stream().map(this::inVariables).toList();
        List<Integer> reaching = Influence.on(outputs, draft.states, rates);
        Map<Expr, Expr> system = new LinkedHashMap<>();
        reaching.forEach(i -> system.put(draft.states.get(i), rates.get(i)));
        tracked.forEach(parameter -> system.put(estimateOf(parameter), graph.zero()));
        List<String> estimated =
                Draft.concat(reaching.stream().map(draft.stateNames::get).toList(), Quantity.names(tracked));
        Observability.of(system, outputs, model.typicalValues(spec.parameters()), Observability.QUICK)
                .filter(seen -> !seen.isComplete())
                .ifPresent(seen -> diagnostics.warning(
                        Code.UNOBSERVABLE,
                        spec.position(),
                        "filter `" + spec.name() + "` cannot tell "
                                + Diagnostics.quote(seen.hidden().stream()
                                        .map(estimated::get)
                                        .toList())
                                + " from its outputs, so there the estimate rests on the first guess",
                        "`episcope analyze` says which measurement would help"));
    }

    private Expr inVariables(Expr expression) {
        return tracking.apply(draft.resolve(expression));
    }

    private Design design() {
        List<Expr> rates =
                new ArrayList<>(model.rates().stream().map(this::inVariables).toList());
        tracked.forEach(parameter -> rates.add(graph.zero()));
        counters.forEach(counter -> rates.add(inVariables(counter.flow().rate())));
        List<SortedMap<Integer, Expr>> jacobian = Calculus.jacobian(rates, variables);
        List<SortedMap<Integer, Expr>> noise = processNoise();
        Kernel.Results linearization = new Kernel.Results().addAll("%s'", names, rates);
        draft.sparse("jacobian", jacobian, linearization, (i, j) -> Draft.slope(names.get(i) + "'", names.get(j)));
        draft.sparse("processNoise", noise, linearization, (i, j) -> "Q(" + names.get(i) + ", " + names.get(j) + ")");
        if (UnrolledMoments.suits(jacobian)) {
            UnrolledMoments unrolled = new UnrolledMoments(draft, variables, rates, jacobian, noise);
            unrolled.write(tracked.stream()
                    .filter(this::isLogarithmic)
                    .map(this::estimateOf)
                    .toList());
            if (variables.size() == draft.states.size())
                QuickFilter.write(draft, spec, unrolled.moments, unrolled.rates, infected);
        }
        draft.kernel("Linearization", variables, linearization);
        measurement();
        derived();
        prior();
        structure();
        return draft.finish();
    }

    private Expr demographic() {
        return spec.settings().getOrDefault("demographic", graph.zero());
    }

    private Expr environmental() {
        return spec.settings()
                .getOrDefault(
                        "environmental",
                        graph.constant(ENVIRONMENTAL / Math.sqrt(DAYS.getOrDefault(model.timeUnit(), 1.0))));
    }

    /** Returns the upper triangle of Q: each flow adds s sᵀ times its variance, s being its vector of -1 and +1. */
    private List<SortedMap<Integer, Expr>> processNoise() {
        List<SortedMap<Integer, Expr>> noise = Stream.<SortedMap<Integer, Expr>>generate(TreeMap::new)
                .limit(variables.size())
                .toList();
        int firstCounter = variables.size() - counters.size();
        for (Flow flow : model.flows()) {
            Expr rate = flow.rate();
            Expr size = draft.signs.neverNegative(rate) ? rate : rate.apply(Op.ABS);
            Expr variance = inVariables(size.times(
                    demographic().plus(environmental().times(environmental()).times(size))));
            if (!flow.name().isEmpty()) graph.label(variance, flow.name() + " variance");
            SortedMap<Integer, Integer> effect = new TreeMap<>(Map.of(flow.source(), -1));
            effect.merge(flow.target(), 1, Integer::sum);
            effect.remove(-1);
            for (int c = 0; c < counters.size(); c++) {
                if (counters.get(c).flow().equals(flow)) effect.put(firstCounter + c, 1);
            }
            effect.forEach((i, first) -> effect.tailMap(i)
                    .forEach((j, second) -> noise.get(i).merge(j, variance.times(first * second), Expr::plus)));
        }
        for (int i = 0; i < firstCounter; i++) {
            Expr deviation = i < draft.states.size()
                    ? spec.diffusions().get(variables.get(i))
                    : spec.drifts().get(tracked.get(i - draft.states.size()).variable());
            if (deviation != null) noise.get(i).merge(i, inVariables(deviation.times(deviation)), Expr::plus);
        }
        noise.forEach(row -> row.values().removeIf(entry -> entry.is(0)));
        return noise;
    }

    private void measurement() {
        List<Expr> values = new ArrayList<>();
        List<Expr> arguments = new ArrayList<>();
        for (Output output : draft.outputs) {
            Map<Expr, Expr> own = new HashMap<>();
            counters.stream()
                    .filter(counter -> counter.output() == values.size())
                    .forEach(counter -> own.put(counter.flow().count(), counter.variable()));
            arguments.add(Walk.replacing(own).apply(inVariables(output.argument())));
            values.add(Walk.replacing(own).apply(inVariables(output.value())));
        }
        List<String> outputs = draft.outputNames();
        Kernel.Results results =
                new Kernel.Results().addAll("%s", outputs, values).addAll("noise of %s", outputs, arguments);
        draft.sparse(
                "sensitivity",
                Calculus.jacobian(values, variables),
                results,
                (j, i) -> Draft.slope(outputs.get(j), names.get(i)));
        draft.kernel("Measurement", variables, results);
    }

    private void derived() {
        List<Expr> values =
                draft.derivedValues().stream().map(this::inVariables).toList();
        List<String> derived = draft.derivedNames();
        Kernel.Results results = new Kernel.Results().addAll("%s", derived, values);
        draft.sparse(
                "derived",
                Calculus.jacobian(values, variables),
                results,
                (d, i) -> Draft.slope(derived.get(d), names.get(i)));
        draft.positions(
                "positiveDerived",
                values.size(),
                d -> draft.signs.neverNegative(model.derived().get(d).value()));
        draft.kernel("Derived", variables, results);
    }

    private void prior() {
        List<Quantity> estimated = Draft.concat(model.states(), tracked);
        draft.setUpKernel(
                "Prior",
                draft.states,
                new Kernel.Results()
                        .addAll("%s", Quantity.names(estimated), Quantity.variables(estimated))
                        .addAll(
                                "sd of %s",
                                Quantity.names(estimated),
                                estimated.stream().map(Quantity::deviation).toList()));
        List<Expr> levels = new ArrayList<>(List.of(demographic(), environmental()));
        levels.addAll(spec.drifts().values());
        levels.addAll(spec.diffusions().values());
        Expr total = graph.sum(levels);
        draft.settings(
                List.of("above 0 if there is any process noise"),
                List.of(total.usesOnly(Role.PARAMETER) ? total : graph.one()));
    }

    private void structure() {
        int states = draft.states.size();
        int firstCounter = states + tracked.size();
        Populations populations = new Populations(model);

        draft.table("tracked", Quantity.names(tracked));
        draft.positions("logarithmic", firstCounter, i -> i >= states && isLogarithmic(tracked.get(i - states)));
        draft.table("counterOutputs", counters.stream().map(Counter::output).toList());
        draft.table(
                "populations",
                IntStream.range(0, variables.size())
                        .mapToObj(i -> i < states
                                ? populations.of(i)
                                : i < firstCounter
                                        ? i
                                        : populations.of(
                                                counters.get(i - firstCounter).flow()))
                        .toList());
        List<List<Integer>> totals = new ArrayList<>(
                populations.closed().stream().map(populations::members).toList());
        Set<Integer> covered = new HashSet<>(populations.closed());
        for (int c = 0; c < counters.size(); c++) {
            List<Integer> feeding =
                    Populations.pathFromSusceptible(model, counters.get(c).flow(), infected);
            if (!feeding.isEmpty() && covered.add(populations.of(counters.get(c).flow())))
                totals.add(Draft.concat(feeding, List.of(firstCounter + c)));
        }
        draft.groups("totals", totals);
        draft.positions("infected", variables.size(), i -> i >= firstCounter || infected.contains(i));
    }
}
