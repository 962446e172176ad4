package org.episcope.generator.design.particle;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import org.episcope.generator.algebra.Calculus;
import org.episcope.generator.design.DesignBuilder;
import org.episcope.generator.design.FilterVariables;
import org.episcope.generator.design.JumpEffects;
import org.episcope.generator.design.KernelBuilder;
import org.episcope.generator.design.Lists;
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

/** Writes one random step: the hazards ahead of the draws, and what the draws then add to each variable. */
final class RandomStep {
    /** The midpoint rule is of the second order, and so bears a longer step than the people do. */
    private static final double MIDPOINT_GAIN = 0.25;

    /** In a population of more than this the step shortens, down to the least share. */
    private static final double FEW = 5000;

    private static final double LEAST_SHARE = 0.025;

    private final DesignBuilder builder;
    private final CheckedModel model;
    private final Graph graph;
    private final FilterVariables filter;
    private final People people;
    private final Expr step;

    /** The rate of each variable that follows an equation and no flow. */
    private final SortedMap<Integer, Expr> equations = new TreeMap<>();

    /** The deviation of each variable that has a diffusion or a drift. */
    final SortedMap<Integer, Expr> wandering = new TreeMap<>();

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
        // This finds the switches in time, for steps to stop at. No mode is ever held: a step is read at its middle.
        builder.switches.lock(filter.variables, Lists.concat(rates, List.copyOf(equations.values())));
    }

    /** Returns how many columns of moves there are. */
    int moves() {
        return firstEquation() + equations.size();
    }

    private int firstEquation() {
        return rates.size() + 1 + wandering.size();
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

    /** Amounts advance by the midpoint rule, while the people stand still. */
    void writeHazards() {
        Map<Expr, Expr> middle = new HashMap<>();
        amountRates()
                .forEach((i, rate) -> middle.put(
                        filter.variables.get(i),
                        inRange(i, filter.variables.get(i).plus(rate.times(step).times(0.5)))));
        Memo<Expr> atMiddle = Walk.replacing(middle);
        KernelBuilder kernel = kernel("computeHazards").reads("step", step);
        for (int f = 0; f < rates.size(); f++) {
            if (people.copies.containsKey(f)) continue;
            boolean isDrawn = people.areMovedBy(f) && !people.staysPut(f);
            kernel.puts(
                    "moves",
                    f,
                    name(f),
                    isDrawn
                            ? atMiddle.apply(hazard(f))
                            : atMiddle.apply(rates.get(f)).times(step));
        }
        int at = rates.size();
        if (!filter.environmental().is(0))
            kernel.puts("moves", at, "environmental", filter.inVariables(filter.environmental()));
        for (Map.Entry<Integer, Expr> entry : wandering.entrySet())
            kernel.puts("moves", ++at, "deviation of " + filter.variables.get(entry.getKey()), entry.getValue());
        for (Map.Entry<Integer, Expr> entry : equations.entrySet())
            kernel.puts(
                    "moves",
                    ++at,
                    "change of " + filter.variables.get(entry.getKey()),
                    atMiddle.apply(entry.getValue()).times(step));
    }

    /** Returns the rates of the variables that hold no people. */
    private SortedMap<Integer, Expr> amountRates() {
        SortedMap<Integer, Expr> all = new TreeMap<>(equations);
        for (int i = 0; i < builder.states.size(); i++) {
            if (!people.states.contains(i))
                all.put(i, filter.inVariables(model.rates().get(i)));
        }
        return all;
    }

    private Expr inRange(int variable, Expr value) {
        if (variable >= builder.states.size() || people.states.contains(variable)) return value;
        Quantity state = model.states().get(variable);
        return value.max(state.low()).min(state.high());
    }

    void writeJumps() {
        KernelBuilder kernel = kernel("computeJumpAmounts");
        new JumpEffects(builder)
                .moved.forEach((f, amount) -> kernel.puts("moves", f, name(f), filter.inVariables(amount)));
    }

    /** Each new value reads no other variable, so the kernel can work in place. */
    void writeMoves() {
        List<Expr> moves = Lists.tabulate(
                moves(),
                k -> graph.variable(
                        Role.AUXILIARY, k < rates.size() ? "by " + name(k) + " " + (k + 1) : "change " + (k + 1)));
        List<List<Expr>> terms = filter.variables.stream()
                .<List<Expr>>map(variable -> new ArrayList<>(List.of(variable)))
                .toList();
        for (int f = 0; f < rates.size(); f++) {
            Flow flow = model.flows().get(f);
            Expr moved = moves.get(people.copies.getOrDefault(f, f));
            if (flow.source() >= 0 && !people.staysPut(f))
                terms.get(flow.source()).add(moved.negate());
            if (flow.target() >= 0 && !people.staysPut(f))
                terms.get(flow.target()).add(moved);
        }
        int at = firstEquation();
        for (int i : equations.keySet()) terms.get(i).add(moves.get(at++));
        for (FilterVariables.Counter counter : filter.counters)
            terms.get(filter.variables.indexOf(counter.variable()))
                    .add(moves.get(model.flows().indexOf(counter.flow())));
        KernelBuilder kernel = kernel("computeMoves").reads("moves", moves);
        for (int i = 0; i < terms.size(); i++) {
            if (terms.get(i).size() > 1)
                kernel.puts("variables", i, filter.variables.get(i).name(), inRange(i, graph.sum(terms.get(i))));
        }
    }

    /**
     * Writes the step as a share of the shortest time in which a variable acts: for a compartment, by all flows that one more
     * person in it would add to. There are at least four steps to a unit of time.
     */
    void writeLongestStep(double share) {
        List<Expr> variables = filter.variables;
        Map<Integer, List<Expr>> paces = new TreeMap<>();

        List<SortedMap<Integer, Expr>> slopes = Calculus.jacobian(rates, variables);
        for (int f = 0; f < rates.size(); f++) {
            Flow flow = model.flows().get(f);
            boolean leaves = people.states.contains(flow.source());
            slopes.get(f).forEach((i, slope) -> {
                if (people.states.contains(i) && (leaves || i == flow.target()))
                    paces.computeIfAbsent(i, unused -> new ArrayList<>()).add(slope.apply(Op.ABS));
            });
        }
        SortedMap<Integer, Expr> amounts = amountRates();
        List<Integer> positions = List.copyOf(amounts.keySet());
        List<SortedMap<Integer, Expr>> jacobian = Calculus.jacobian(
                List.copyOf(amounts.values()),
                positions.stream().map(variables::get).toList());
        for (int i = 0; i < positions.size(); i++) {
            // The product of a slope and its mirror image has no unit but time.
            for (Map.Entry<Integer, Expr> slope : jacobian.get(i).entrySet()) {
                Expr back = jacobian.get(slope.getKey()).getOrDefault(i, graph.zero());
                paces.computeIfAbsent(positions.get(i), unused -> new ArrayList<>())
                        .add(slope.getValue()
                                .times(back)
                                .apply(Op.ABS)
                                .power(0.5)
                                .times(MIDPOINT_GAIN));
            }
        }
        Expr fastest = graph.constant(share * 4);
        for (List<Expr> terms : paces.values()) {
            Expr pace = graph.sum(terms);
            // An empty compartment can make a slope undefined or infinite, and sets no pace then.
            fastest = graph.apply(Op.IF_LESS, pace, graph.constant(Double.POSITIVE_INFINITY), pace, graph.zero())
                    .max(fastest);
        }
        // A step lengthens each stay by half of itself. Among many people there is less chance to hide that.
        Expr size = graph.sum(people.states.stream().map(variables::get).toList());
        Expr taken = graph.constant(FEW)
                .over(size.max(graph.constant(FEW)))
                .power(0.5)
                .times(share)
                .max(graph.constant(Math.min(share, LEAST_SHARE)));
        kernel("computeLongestStep").puts("moves", 0, "longest step", taken.over(fastest));
    }
}
