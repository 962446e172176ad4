package org.episcope.generator.design.kalman;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.episcope.generator.design.Lists;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Signs;
import org.episcope.generator.model.CheckedModel;
import org.episcope.generator.model.Delay;
import org.episcope.generator.model.Flow;
import org.episcope.generator.model.Influence;
import org.episcope.generator.model.Populations;
import org.episcope.runtime.internal.kalman.PopulationLayout;

/**
 * Determines which of a filter's variables are numbers of people, which population each belongs to, and how each
 * population is replenished. A population is a set of compartments that flows connect. The runtime uses this to limit
 * intervals to what the population allows.
 */
final class FilterPopulations {
    private final CheckedModel model;
    private final Populations populations;
    private final List<Flow> counted;
    private final int firstCounter;
    private final Set<Integer> infected;

    /** The delay that each of a delay's states belongs to. */
    private final Map<Integer, Delay> delayOf = new HashMap<>();

    private final List<Flow> renewing = new ArrayList<>();

    /**
     * Takes the flow of each counter, the position of the first counter among the variables, and the infected states.
     */
    FilterPopulations(CheckedModel model, List<Flow> counted, int firstCounter, Set<Integer> infected) {
        this.model = model;
        this.counted = counted;
        this.firstCounter = firstCounter;
        this.infected = infected;
        populations = new Populations(model);
        model.delays().forEach(delay -> delay.states().forEach(state -> delayOf.put(state, delay)));
        Map<Integer, List<Flow>> leaving = model.flows().stream()
                .filter(flow ->
                        flow.target() >= 0 && !delayOf.containsKey(flow.target()) && flow.source() != flow.target())
                .collect(Collectors.groupingBy(Flow::source));
        renewing.addAll(leaving.getOrDefault(-1, List.of()));
        Set<Integer> done = new HashSet<>();
        for (int state = 0; state < model.states().size(); state++) findCycles(state, leaving, new HashSet<>(), done);
    }

    /**
     * Adds the back edges of a depth-first search to the flows that replenish a population. Every cycle of flows, such
     * as the one that waning immunity creates, contains such an edge.
     */
    private void findCycles(int state, Map<Integer, List<Flow>> leaving, Set<Integer> path, Set<Integer> done) {
        if (!done.add(state)) return;
        path.add(state);
        for (Flow flow : leaving.getOrDefault(state, List.of())) {
            if (path.contains(flow.target())) renewing.add(flow);
            findCycles(flow.target(), leaving, path, done);
        }
        path.remove(state);
    }

    /**
     * Traces a counted flow back through any delays to the flow of people that it counts. Returns nothing if it counts
     * weighted people or several flows.
     */
    private Optional<Flow> behind(Flow flow) {
        Delay delay = delayOf.get(flow.source());
        return delay != null ? behind(delay) : Optional.of(flow).filter(Flow::hasEnd);
    }

    private Optional<Flow> behind(Delay delay) {
        List<Flow> followed = delay.followed().stream().map(model.flows()::get).toList();
        boolean isOneFlow = followed.stream().map(Flow::chance).distinct().count() == 1
                && followed.stream()
                                .filter(flow -> delayOf.containsKey(flow.source()))
                                .count()
                        <= 1;
        return delay.holdsPeople() && isOneFlow ? behind(followed.get(0)) : Optional.empty();
    }

    /** Returns the variables that grow and shrink with the outbreak. */
    List<Integer> outbreak() {
        return Lists.positions(firstCounter + counted.size(), i -> {
            Delay delay = delayOf.get(i);
            if (delay != null) return followsOutbreak(delay);
            if (i < firstCounter) return infected.contains(i);
            Flow flow = counted.get(i - firstCounter);
            return !(flow.chance() instanceof Flow.Smooth) || followsOutbreak(flow.rate());
        });
    }

    private boolean followsOutbreak(Delay delay) {
        return behind(delay)
                .map(flow -> infected.contains(flow.source()) || infected.contains(flow.target()))
                .orElseGet(() -> followsOutbreak(delay.balance()));
    }

    /** Returns whether a rate depends on the infected states, directly or through delays. */
    private boolean followsOutbreak(Expr rate) {
        List<Expr> states = model.stateVariables();
        List<Expr> ofDelays = Lists.tabulate(
                states.size(),
                i -> delayOf.containsKey(i)
                        ? model.rates().get(i)
                        : model.graph().zero());
        return !Collections.disjoint(Influence.on(List.of(rate), states, ofDelays), infected);
    }

    /**
     * Returns the rate at which each population gains people who can be counted again or for the first time, as by
     * waning immunity or births. The key is the population's first state.
     */
    SortedMap<Integer, Expr> renewal() {
        SortedMap<Integer, Expr> rates = new TreeMap<>();
        renewing.forEach(flow -> rates.merge(populations.of(flow), flow.rate(), Expr::plus));
        return rates;
    }

    PopulationLayout layout(Signs signs) {
        List<Expr> states = model.stateVariables();
        List<Integer> groups = new ArrayList<>(Lists.tabulate(
                states.size(),
                i -> Optional.ofNullable(delayOf.get(i))
                        .flatMap(this::behind)
                        .map(populations::of)
                        .orElse(populations.of(i))));
        while (groups.size() < firstCounter) groups.add(groups.size());
        counted.forEach(flow -> groups.add(behind(flow).map(populations::of).orElse(groups.size())));
        // A population is not treated as a number of people if one of its states has an explicit equation or can be
        // negative.
        Set<Integer> uncounted = IntStream.range(0, states.size())
                .filter(i -> model.withEquations().contains(i) || !signs.neverNegative(states.get(i)))
                .mapToObj(populations::of)
                .collect(Collectors.toSet());
        List<Flow> jumps = model.jumps().stream()
                .map(jump -> model.flows().get(jump.flow()))
                .toList();
        return new PopulationLayout(
                groups,
                Lists.positions(states.size(), i -> !delayOf.containsKey(i) && !uncounted.contains(populations.of(i))),
                groupsOf(flow -> flow.source() < 0),
                groupsOf(jumps::contains),
                counted.stream()
                        .map(flow -> behind(flow).map(Flow::source).orElse(-1))
                        .toList(),
                conserved());
    }

    private List<Integer> groupsOf(Predicate<Flow> test) {
        return renewing.stream()
                .filter(test)
                .map(populations::of)
                .distinct()
                .sorted()
                .toList();
    }

    private List<List<Integer>> conserved() {
        List<List<Integer>> sums = new ArrayList<>(populations.knownSums(model));
        Set<Integer> covered =
                sums.stream().map(sum -> populations.of(sum.get(0))).collect(Collectors.toSet());
        for (int c = 0; c < counted.size(); c++) {
            Flow flow = behind(counted.get(c)).orElse(null);
            if (flow == null) continue;
            List<Integer> feeding = new ArrayList<>(Populations.pathFromSusceptible(model, flow, infected));
            if (feeding.isEmpty() || !covered.add(populations.of(flow))) continue;
            for (Delay delay = delayOf.get(counted.get(c).source());
                    delay != null;
                    delay = delayOf.get(
                            model.flows().get(delay.followed().get(0)).source())) {
                feeding.addAll(delay.states());
            }
            sums.add(Lists.concat(feeding, List.of(firstCounter + c)));
        }
        return sums;
    }
}
