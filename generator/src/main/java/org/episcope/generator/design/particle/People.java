package org.episcope.generator.design.particle;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.episcope.generator.design.DesignBuilder;
import org.episcope.generator.design.Lists;
import org.episcope.generator.design.Refusal;
import org.episcope.generator.diagnostics.Code;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Graph;
import org.episcope.generator.graph.Op;
import org.episcope.generator.graph.Role;
import org.episcope.generator.graph.Terms;
import org.episcope.generator.model.CheckedModel;
import org.episcope.generator.model.Delay;
import org.episcope.generator.model.Flow;
import org.episcope.generator.model.Jump;
import org.episcope.generator.model.Populations;
import org.episcope.generator.model.Quantity;
import org.episcope.generator.model.Requirement;
import org.episcope.generator.model.Total;

/**
 * Determines which states are whole numbers of people, and which flows move people. A state that can be negative or has
 * an explicit equation is a continuous amount.
 */
final class People {
    /**
     * A population is taken to be given in fractions if its size is below this and some compartment is not a whole
     * number.
     */
    private static final double SMALLEST = 1.5;

    final NavigableSet<Integer> states = new TreeSet<>();

    /** The members of {@link #states} that belong to a delay. */
    final NavigableSet<Integer> delayed = new TreeSet<>();

    /**
     * Maps each echo to the flow that it copies. An echo feeds a delay or a count with the same individuals that the
     * original flow moved, and has no random draw of its own.
     */
    final Map<Integer, Integer> copies = new HashMap<>();

    /**
     * Each group of flows that leave a declared total for the same destination. The matching entry of
     * {@link #replacing} has the flows that bring back one person from there for each who leaves.
     */
    final List<List<Integer>> leaving = new ArrayList<>();

    final List<List<Integer>> replacing = new ArrayList<>();

    private final DesignBuilder builder;
    private final CheckedModel model;
    private final Set<Integer> jumps;

    People(DesignBuilder builder) {
        this.builder = builder;
        model = builder.model;
        jumps = model.jumps().stream().map(Jump::flow).collect(Collectors.toSet());
        states.addAll(Lists.positions(builder.states.size(), i -> builder.signs.neverNegative(builder.states.get(i))));
        model.withEquations().forEach(states::remove);
        model.echoes().forEach((followed, echoes) -> echoes.forEach(f -> copies.put(f, followed)));
        // Repeat, because whether a delay holds people may depend on another delay that feeds it.
        for (int round = 0; round < model.delays().size(); round++) {
            for (Delay delay : model.delays()) {
                if (!delay.holdsPeople() || !delay.followed().stream().allMatch(this::areMovedBy))
                    delay.states().forEach(states::remove);
            }
        }
        model.delays()
                .forEach(delay ->
                        delay.states().stream().filter(states::contains).forEach(delayed::add));
        pairExchanges();
    }

    private void pairExchanges() {
        int[] owners = Total.owners(model.totals(), builder.states.size());
        Map<List<Integer>, List<Integer>> crossing = new LinkedHashMap<>();
        for (int f = 0; f < model.flows().size(); f++) {
            Flow flow = model.flows().get(f);
            int from = flow.source() < 0 ? -1 : owners[flow.source()];
            int to = flow.target() < 0 ? -1 : owners[flow.target()];
            if (from != to && areMovedBy(f))
                crossing.computeIfAbsent(List.of(from, to), unused -> new ArrayList<>())
                        .add(f);
        }
        crossing.forEach((ends, flows) -> {
            Total total = model.totals().get(Math.max(ends.get(0), ends.get(1)));
            if (!total.isBalancedInPairs() || !states.containsAll(total.members())) {
                throw new Refusal(
                        Code.TOTAL,
                        total.position(),
                        "a stochastic model of individuals cannot keep this total, since the flows into and out of it balance only on average, and not for each individual",
                        "declare the total of all the compartments that they move between, or use an `ekf`");
            }
            if (ends.get(0) < ends.get(1)) return;
            leaving.add(flows);
            replacing.add(crossing.getOrDefault(List.of(ends.get(1), ends.get(0)), List.of()));
        });
    }

    boolean areMovedBy(int flow) {
        return states.contains(model.flows().get(flow).source())
                || states.contains(model.flows().get(flow).target());
    }

    boolean isJump(int flow) {
        return jumps.contains(flow);
    }

    /** Returns the flows whose amounts are drawn at random, grouped by the compartment that they leave. */
    List<List<Integer>> exits() {
        Set<Integer> following = replacing.stream().flatMap(List::stream).collect(Collectors.toSet());
        return bySource(Lists.positions(model.flows().size(), f -> isDrawn(f) && !following.contains(f)));
    }

    /**
     * Returns whether the number that a flow moves is drawn at random from a hazard. That excludes jumps, echoes, flows
     * of continuous amounts, and flows from a compartment to itself.
     */
    boolean isDrawn(int flow) {
        return areMovedBy(flow) && !isJump(flow) && !copies.containsKey(flow) && !staysPut(flow);
    }

    /** Returns the randomly drawn flows whose rate may be negative. */
    List<Integer> reversible() {
        return Lists.positions(
                model.flows().size(),
                f -> isDrawn(f)
                        && !builder.signs.neverNegative(model.flows().get(f).rate()));
    }

    /** Returns whether a rate or an amount has its flow's source as a factor. */
    boolean isProportional(int flow, Expr whole) {
        int source = model.flows().get(flow).source();
        return states.contains(source) && Terms.factors(whole).getOrDefault(builder.states.get(source), 0) > 0;
    }

    /** Returns the jumps that move people, grouped by the compartment that they leave. */
    List<List<Integer>> jumps() {
        return bySource(Lists.positions(model.flows().size(), f -> areMovedBy(f) && isJump(f)));
    }

    /**
     * Returns whether a flow leads from a compartment to itself. Such a flow must not be a competing risk for the real
     * outflows.
     */
    boolean staysPut(int flow) {
        return model.flows().get(flow).source() == model.flows().get(flow).target();
    }

    private List<List<Integer>> bySource(List<Integer> flows) {
        return List.copyOf(flows.stream()
                .collect(Collectors.groupingBy(
                        f -> states.contains(model.flows().get(f).source())
                                ? model.flows().get(f).source()
                                : -1 - f,
                        LinkedHashMap::new,
                        Collectors.toList()))
                .values());
    }

    /**
     * Returns a rate or an amount per person in a flow's source. If the source is not a number of people, returns it
     * unchanged.
     */
    Expr perHead(int flow, Expr whole) {
        int source = model.flows().get(flow).source();
        if (!states.contains(source)) return whole;
        Expr held = builder.states.get(source);
        return isProportional(flow, whole) ? Terms.ratio(whole, held) : whole.over(held.max(builder.graph.one()));
    }

    /** Returns the jumps whose amount is a share of their source. */
    List<Integer> shares() {
        return model.jumps().stream()
                .filter(jump -> states.contains(model.flows().get(jump.flow()).source())
                        && !perHead(jump.flow(), jump.amount()).uses(Role.STATE))
                .map(Jump::flow)
                .toList();
    }

    /** Returns, for each population, the condition that it is not given in fractions. */
    List<Requirement> requirements() {
        Populations populations = new Populations(model);
        List<List<Integer>> compartments = model.expansion().stages().isEmpty()
                ? Lists.tabulate(builder.states.size(), List::of)
                : model.expansion().stages();
        return compartments.stream()
                .filter(stages -> states.contains(stages.get(0)))
                .collect(Collectors.groupingBy(
                        stages -> populations.of(stages.get(0)), TreeMap::new, Collectors.toList()))
                .values()
                .stream()
                .map(this::isNotInFractions)
                .toList();
    }

    private Requirement isNotInFractions(List<List<Integer>> population) {
        Graph graph = builder.graph;
        List<Expr> sizes = population.stream()
                .map(stages ->
                        graph.sum(stages.stream().map(builder.states::get).toList()))
                .toList();
        Expr broken = graph.sum(sizes.stream()
                .map(size -> size.minus(size.plus(0.5).apply(Op.FLOOR)).apply(Op.ABS))
                .toList());
        Quantity first = model.states().get(population.get(0).get(0));
        return new Requirement(
                first.position(),
                graph.sum(sizes).plus(-SMALLEST).max(broken.negate().plus(1e-12)),
                "a particle filter moves individuals, so it cannot run a model in fractions, and `" + first.name()
                        + "` and the compartments that are connected to it by flows hold about one person or less in all");
    }
}
