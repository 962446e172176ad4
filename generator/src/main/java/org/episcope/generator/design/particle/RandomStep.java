package org.episcope.generator.design.particle;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.episcope.generator.algebra.Calculus;
import org.episcope.generator.design.DesignBuilder;
import org.episcope.generator.design.FilterVariables;
import org.episcope.generator.design.JumpEffects;
import org.episcope.generator.design.KernelBuilder;
import org.episcope.generator.design.Lists;
import org.episcope.generator.graph.Conditions;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Graph;
import org.episcope.generator.graph.Memo;
import org.episcope.generator.graph.Op;
import org.episcope.generator.graph.Role;
import org.episcope.generator.graph.Walk;
import org.episcope.generator.model.CheckedModel;
import org.episcope.generator.model.Flow;
import org.episcope.generator.model.ObserverSpec;
import org.episcope.generator.model.Quantity;
import org.episcope.generator.model.Setting;
import org.episcope.runtime.internal.numerics.SparsePattern;

/**
 * Writes the kernels for one step of the stochastic model. One kernel computes the hazards before the runtime makes its
 * random draws, and another adds the drawn amounts to the variables.
 */
final class RandomStep {
    private final DesignBuilder builder;
    private final CheckedModel model;
    private final Graph graph;
    private final FilterVariables filter;
    private final People people;
    private final Expr step;

    /** The rate of each variable that follows an equation and no flow. */
    private final SortedMap<Integer, Expr> equations = new TreeMap<>();

    /** The standard deviation of the random walk of each variable that has a {@code diffusion} or a {@code drift}. */
    final SortedMap<Integer, Expr> wandering = new TreeMap<>();

    /**
     * The distinct levels of environmental noise: the observer's general level, then those that are set for single
     * flows.
     */
    private final List<Expr> levels = new ArrayList<>();

    /** Whether the observer block sets {@code step}, in which case the plain Euler-multinomial scheme is used. */
    private final boolean hasStatedStep;

    /** The rate of each flow. */
    private final List<Expr> rates;

    RandomStep(DesignBuilder builder, ObserverSpec spec, FilterVariables filter, People people) {
        this.builder = builder;
        this.filter = filter;
        this.people = people;
        model = builder.model;
        graph = builder.graph;
        step = graph.variable(Role.SIGNAL, "length of the step");
        rates = model.flows().stream()
                .map(flow -> filter.inVariables(flow.rate()))
                .toList();
        hasStatedStep = spec.settings().containsKey(Setting.STEP);
        levels.add(filter.environmental());
        spec.flowNoises().values().stream()
                .distinct()
                .filter(level -> !level.is(0) && !levels.contains(level))
                .forEach(levels::add);
        model.withEquations()
                .forEach(i -> equations.put(i, filter.inVariables(model.rates().get(i))));
        int states = builder.states.size();
        for (int i = 0; i < states; i++) {
            Expr diffusion = spec.diffusions().get(builder.states.get(i));
            if (diffusion != null) wandering.put(i, filter.inVariables(diffusion));
        }
        for (int k = 0; k < filter.tracked.size(); k++) {
            equations.put(states + k, filter.tracked.get(k).rate(filter::inVariables));
            wandering.put(
                    states + k, filter.inVariables(filter.tracked.get(k).line().drift()));
        }
        equations.values().removeIf(rate -> rate.is(0));
        wandering.values().removeIf(deviation -> deviation.is(0));
        // This call only registers the time-dependent switches, so that steps end at them. The modes are never locked,
        // because a step evaluates its rates at its midpoint, away from any switch.
        builder.switches.lock(
                filter.variables,
                Stream.of(
                                rates,
                                equations.values(),
                                people.copies.keySet().stream()
                                        .sorted()
                                        .map(model::weightOf)
                                        .map(filter::inVariables)
                                        .toList())
                        .flatMap(Collection::stream)
                        .toList());
    }

    /**
     * Returns how many work arrays ("moves") a step needs. There is one for each flow, each noise level, each random
     * walk and each explicit equation.
     */
    int moves() {
        return firstEquation() + equations.size();
    }

    private int firstEquation() {
        return rates.size() + levels.size() + wandering.size();
    }

    /** Returns how many levels of environmental noise there are. */
    int levelCount() {
        return levels.size();
    }

    /** Returns the position of a flow's level of environmental noise, or -1 if it has none. */
    int levelOf(int flow) {
        Expr level = filter.environmental(model.flows().get(flow));
        return level.is(0) ? -1 : levels.indexOf(level);
    }

    Expr hazard(int flow) {
        return filter.inVariables(people.perHead(flow, model.flows().get(flow).rate()));
    }

    private String name(int f) {
        Flow flow = model.flows().get(f);
        if (!flow.name().isEmpty()) return flow.name();
        return (flow.source() < 0 ? "outside" : builder.stateNames.get(flow.source())) + " to "
                + (flow.target() < 0 ? "outside" : builder.stateNames.get(flow.target()));
    }

    private KernelBuilder kernel(String method) {
        return builder.kernel(method).reads("variables", filter.variables);
    }

    /**
     * Writes the kernel that computes the hazards at the midpoint of the step, where the variables are predicted by
     * half an Euler step. If the observer sets {@code step}, the numbers of people keep their values from the start of
     * the step. Inside a switch, the predicted change in people is truncated to a whole number, since a fraction of a
     * person could wrongly cross or miss an integer threshold.
     */
    void writeHazards() {
        Map<Expr, Expr> ofAmounts = new HashMap<>();
        Map<Expr, Expr> middle = new HashMap<>();
        Map<Expr, Expr> wholeMiddle = new HashMap<>();
        meanRates().forEach((i, rate) -> {
            Expr variable = filter.variables.get(i);
            Expr predicted = variable.plus(rate.times(step).times(0.5));
            if (!people.states.contains(i)) ofAmounts.put(variable, inRange(i, predicted));
            else if (!hasStatedStep) {
                middle.put(variable, predicted.max(graph.zero()));
                wholeMiddle.put(
                        variable,
                        variable.plus(wholePart(rate.times(step).times(0.5))).max(graph.zero()));
            }
        });
        middle.putAll(ofAmounts);
        wholeMiddle.putAll(ofAmounts);
        Memo<Expr> inSwitches = Walk.replacing(wholeMiddle);
        Memo<Expr> atMiddle = new Memo<>((self, node) -> Conditions.isSwitch(node)
                ? inSwitches.apply(node)
                : middle.containsKey(node) ? middle.get(node) : Walk.keepLabel(node, node.map(self::apply)));
        KernelBuilder kernel = kernel("computeHazards").reads("step", step);
        for (int f = 0; f < rates.size(); f++) {
            if (!people.copies.containsKey(f))
                kernel.puts(
                        "moves",
                        f,
                        name(f),
                        people.isDrawn(f)
                                ? atMiddle.apply(hazard(f))
                                : atMiddle.apply(rates.get(f)).times(step));
        }
        putWeights(kernel, atMiddle::apply);
        int at = rates.size() - 1;
        for (Expr level : levels) {
            at++;
            if (!level.is(0)) kernel.puts("moves", at, "environmental", filter.inVariables(level));
        }
        for (Map.Entry<Integer, Expr> entry : wandering.entrySet())
            kernel.puts("moves", ++at, "deviation of " + filter.variables.get(entry.getKey()), entry.getValue());
        for (Map.Entry<Integer, Expr> entry : equations.entrySet())
            kernel.puts(
                    "moves",
                    ++at,
                    "change of " + filter.variables.get(entry.getKey()),
                    atMiddle.apply(entry.getValue()).times(step));
    }

    private Expr wholePart(Expr change) {
        return change.max(graph.zero())
                .apply(Op.FLOOR)
                .minus(change.negate().max(graph.zero()).apply(Op.FLOOR));
    }

    /** Stores each echo's weight in that echo's work array, unless the weight is a constant. */
    private void putWeights(KernelBuilder kernel, UnaryOperator<Expr> moment) {
        for (int f : new TreeSet<>(people.copies.keySet())) {
            Expr weight = filter.inVariables(model.weightOf(f));
            if (!weight.isConstant()) kernel.puts("moves", f, "weight of " + name(f), moment.apply(weight));
        }
    }

    /** Returns the rate of each state and of each tracked parameter that has one. */
    private SortedMap<Integer, Expr> meanRates() {
        SortedMap<Integer, Expr> all = new TreeMap<>(equations);
        for (int i = 0; i < builder.states.size(); i++)
            all.put(i, filter.inVariables(model.rates().get(i)));
        return all;
    }

    private Expr inRange(int variable, Expr value) {
        // A flow with a negative rate removes people from the delay that it feeds, and the delay may not contain that
        // many.
        if (people.delayed.contains(variable)) return value.max(graph.zero());
        if (variable >= builder.states.size() || people.states.contains(variable)) return value;
        Quantity state = model.states().get(variable);
        return value.max(state.low()).min(state.high());
    }

    void writeJumps() {
        KernelBuilder kernel = kernel("computeJumpAmounts");
        new JumpEffects(builder).moved.forEach((f, amount) -> {
            if (!people.copies.containsKey(f)) kernel.puts("moves", f, name(f), filter.inVariables(amount));
        });
        if (!model.jumps().isEmpty()) putWeights(kernel, UnaryOperator.identity());
    }

    /**
     * Writes the kernel that adds the drawn amounts to the variables. No new value depends on another variable, so the
     * kernel can update them in place.
     */
    void writeMoves() {
        List<Expr> moves = Lists.tabulate(
                moves(),
                k -> graph.variable(
                        Role.AUXILIARY, k < rates.size() ? "by " + name(k) + " " + (k + 1) : "change " + (k + 1)));
        IntFunction<Expr> movedBy = f -> {
            Integer followed = people.copies.get(f);
            if (followed == null) return moves.get(f);
            return (model.weightOf(f).isConstant() ? model.weightOf(f) : moves.get(f)).times(moves.get(followed));
        };
        List<List<Expr>> terms = filter.variables.stream()
                .<List<Expr>>map(variable -> new ArrayList<>(List.of(variable)))
                .toList();
        for (int f = 0; f < rates.size(); f++) {
            Flow flow = model.flows().get(f);
            Expr moved = movedBy.apply(f);
            if (flow.source() >= 0 && !people.staysPut(f))
                terms.get(flow.source()).add(moved.negate());
            if (flow.target() >= 0 && !people.staysPut(f))
                terms.get(flow.target()).add(moved);
        }
        int at = firstEquation();
        for (int i : equations.keySet()) terms.get(i).add(moves.get(at++));
        for (FilterVariables.Counter counter : filter.counters)
            terms.get(filter.variables.indexOf(counter.variable()))
                    .add(movedBy.apply(model.flows().indexOf(counter.flow())));
        KernelBuilder kernel = kernel("computeMoves").reads("moves", moves);
        for (int i = 0; i < terms.size(); i++) {
            if (terms.get(i).size() > 1)
                kernel.puts("variables", i, filter.variables.get(i).name(), inRange(i, graph.sum(terms.get(i))));
        }
    }

    /**
     * Writes the absolute derivative of each variable's rate with respect to each variable, summed over the flows. The
     * runtime uses these to choose the default step size.
     */
    SparsePattern writeSlopes() {
        List<Expr> variables = filter.variables;
        List<SortedMap<Integer, Expr>> sizes = Lists.tabulate(variables.size(), i -> new TreeMap<>());
        BiConsumer<Integer, SortedMap<Integer, Expr>> add = (i, slopes) -> {
            if (i >= 0 && !hasStatedStep)
                slopes.forEach((j, slope) -> sizes.get(i).merge(j, slope.apply(Op.ABS), Expr::plus));
        };
        List<SortedMap<Integer, Expr>> ofFlows = Calculus.jacobian(rates, variables);
        for (int f = 0; f < rates.size(); f++) {
            add.accept(model.flows().get(f).source(), ofFlows.get(f));
            add.accept(model.flows().get(f).target(), ofFlows.get(f));
        }
        equations.forEach((i, rate) ->
                add.accept(i, Calculus.jacobian(List.of(rate), variables).get(0)));
        return builder.kernel("computeSlopes")
                .reads("particle", variables)
                .fillsSparse(
                        "slopes",
                        sizes,
                        (i, j) -> KernelBuilder.slope(
                                variables.get(i) + "'", variables.get(j).name()));
    }
}
