package org.episcope.generator.model;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Groups the states into populations, which are the connected components of the graph of flows. All the states that
 * take part in no flow form one further group.
 */
public final class Populations {
    private final int[] group;
    private final Set<Integer> closed = new TreeSet<>();

    private Populations(int states) {
        group = IntStream.range(0, states).toArray();
    }

    public Populations(CheckedModel model) {
        this(model.states().size());
        Set<Integer> inFlows = new HashSet<>();
        for (Flow flow : model.flows()) {
            inFlows.addAll(List.of(flow.source(), flow.target()));
            if (flow.source() >= 0 && flow.target() >= 0) join(flow.source(), flow.target());
        }
        int[] byEquation = IntStream.range(0, group.length)
                .filter(i -> !inFlows.contains(i))
                .toArray();
        for (int state : byEquation) join(state, byEquation[0]);
        inFlows.stream().filter(state -> state >= 0).forEach(state -> closed.add(of(state)));
        model.flows().stream()
                .filter(flow -> flow.hasEnd() && (flow.source() < 0 || flow.target() < 0))
                .forEach(flow -> closed.remove(of(flow)));
        // A jump can link a group to a state that has a differential equation, and such a group is not closed.
        model.withEquations().forEach(state -> closed.remove(of(state)));
    }

    private void join(int one, int other) {
        int a = of(one);
        int b = of(other);
        group[Math.max(a, b)] = Math.min(a, b);
    }

    /** Returns a state's group, which is identified by the lowest index among its states. */
    public int of(int state) {
        if (group[state] != state) group[state] = of(group[state]);
        return group[state];
    }

    /** Returns the group that a flow belongs to. */
    public int of(Flow flow) {
        return of(Math.max(flow.source(), flow.target()));
    }

    /**
     * Returns the compartments on the shortest path from a susceptible compartment to the source of the flow
     * {@code last}, or an empty list if there is no such path. In an SEIR model, the path for recovery is S, E, I. The
     * sum of these compartments and the flow's cumulative count changes only through births, deaths and side branches.
     */
    public static List<Integer> pathFromSusceptible(CheckedModel model, Flow last, Set<Integer> infected) {
        Deque<List<Flow>> paths = new ArrayDeque<>(List.of(List.of(last)));
        Set<Integer> seen = new HashSet<>(List.of(-1));
        while (!paths.isEmpty()) {
            List<Flow> path = paths.remove();
            Flow first = path.get(0);
            if (!seen.add(first.source())) continue;
            if (!infected.contains(first.source()) && infected.contains(first.target()))
                return path.stream().map(Flow::source).toList();
            model.flows().stream()
                    .filter(flow -> flow.target() == first.source())
                    .forEach(flow -> paths.add(
                            Stream.concat(Stream.of(flow), path.stream()).toList()));
        }
        return List.of();
    }

    /**
     * Returns the infected states, grouped so that two states are together if flows between infected states connect
     * them.
     */
    public static List<List<Integer>> infectedGroups(CheckedModel model) {
        List<Integer> infected = Influence.infected(
                model,
                model.outputs().stream()
                        .map(output -> Influence.asRate(model, output))
                        .toList());
        Set<Integer> isInfected = Set.copyOf(infected);
        Populations joined = new Populations(model.states().size());
        for (Flow flow : model.flows()) {
            if (isInfected.contains(flow.source()) && isInfected.contains(flow.target()))
                joined.join(flow.source(), flow.target());
        }
        return List.copyOf(infected.stream()
                .collect(Collectors.groupingBy(joined::of, TreeMap::new, Collectors.toList()))
                .values());
    }

    /** Returns the sets of states whose sum is constant: the declared totals, and then the other closed populations. */
    public List<List<Integer>> knownSums(CheckedModel model) {
        List<List<Integer>> sums =
                new ArrayList<>(model.totals().stream().map(Total::members).toList());
        Set<Integer> declared = sums.stream().flatMap(List::stream).collect(Collectors.toSet());
        closed.stream()
                .map(this::members)
                .filter(members -> Collections.disjoint(members, declared))
                .forEach(sums::add);
        return sums;
    }

    /** Returns the states of the group that {@code name} identifies. */
    public List<Integer> members(int name) {
        return IntStream.range(0, group.length)
                .filter(state -> of(state) == name)
                .boxed()
                .toList();
    }
}
