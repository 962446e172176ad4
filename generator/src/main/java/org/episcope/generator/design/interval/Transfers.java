package org.episcope.generator.design.interval;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.episcope.generator.algebra.Calculus;
import org.episcope.generator.design.DesignBuilder;
import org.episcope.generator.design.JumpEffects;
import org.episcope.generator.design.Lists;
import org.episcope.generator.graph.Conditions;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Graph;
import org.episcope.generator.graph.Op;
import org.episcope.generator.graph.Role;
import org.episcope.generator.graph.Terms;
import org.episcope.generator.graph.Walk;
import org.episcope.generator.model.CheckedModel;
import org.episcope.generator.model.Delay;
import org.episcope.generator.model.Flow;
import org.episcope.generator.model.Output;
import org.episcope.generator.model.Populations;

/**
 * Rewrites a model as a list of transfers, each of which is a rate that is added to some variables and subtracted from
 * others. The variables are the states, followed by counters. An output has one counter for each distinct coefficient
 * of its counted flows.
 */
final class Transfers {
    final List<Expr> variables;
    final List<Integer> counterOutputs = new ArrayList<>();

    /** Each output, with counters in place of the flows' counts. */
    final List<Expr> outputs = new ArrayList<>();

    /**
     * The transfers. Flows and equation terms that have the same rate form one transfer, so that when the rate cancels
     * in a sum of variables, its uncertainty cancels too.
     */
    final List<Transfer> all = new ArrayList<>();

    final List<Echo> echoes = new ArrayList<>();
    private final CheckedModel model;
    private final Graph graph;
    private final List<List<Flow>> counted = new ArrayList<>();

    /**
     * A rate or the amount of a jump, and the multiple of it that each variable gains: −1 for a source, 1 for a target.
     */
    record Transfer(Expr rate, boolean isJump, Map<Integer, Integer> changes) {}

    /**
     * A weighted copy of a transfer, which feeds a delay or a count. All three components are positions in
     * {@link #all}.
     *
     * @param followed the transfer that is copied
     * @param own the copy
     * @param weight the weight, which is stored as a transfer that changes no variable
     */
    record Echo(int followed, int own, int weight) {}

    Transfers(DesignBuilder builder) {
        model = builder.model;
        graph = builder.graph;
        variables = new ArrayList<>(builder.states);
        builder.outputs.forEach(this::addCounters);
        Map<Expr, Transfer> byRate = new LinkedHashMap<>();
        Map<Integer, Expr> jumps = new JumpEffects(builder).moved;
        List<Expr> amounts = Lists.tabulate(
                model.flows().size(),
                f -> jumps.getOrDefault(f, model.flows().get(f).rate()));
        for (int f = 0; f < amounts.size(); f++) {
            boolean isJump = jumps.containsKey(f);
            if (!isWeighted(f))
                addChanges(
                        f, byRate.computeIfAbsent(amounts.get(f), rate -> new Transfer(rate, isJump, new TreeMap<>())));
        }
        for (int state : model.withEquations()) {
            for (Expr term : Terms.of(model.rates().get(state), node -> false)) {
                boolean isTaken = term.op() == Op.NEGATE;
                byRate.computeIfAbsent(
                                isTaken ? term.argument(0) : term, rate -> new Transfer(rate, false, new TreeMap<>()))
                        .changes()
                        .merge(state, isTaken ? -1 : 1, Integer::sum);
            }
        }
        byRate.values().stream().filter(transfer -> !transfer.rate().is(0)).forEach(all::add);
        model.echoes().forEach((followed, following) -> {
            int original = all.indexOf(byRate.get(amounts.get(followed)));
            for (int f : following) {
                Transfer own = new Transfer(amounts.get(f), jumps.containsKey(f), new TreeMap<>());
                addChanges(f, own);
                if (!isWeighted(f) || original < 0 || own.changes().isEmpty()) continue;
                echoes.add(new Echo(original, all.size(), all.size() + 1));
                all.add(own);
                all.add(new Transfer(model.weightOf(f), own.isJump(), Map.of()));
            }
        });
    }

    private boolean isWeighted(int flow) {
        return model.flows().get(flow).chance() instanceof Flow.Echo echo
                && !echo.weight().is(1);
    }

    private void addChanges(int f, Transfer transfer) {
        Flow flow = model.flows().get(f);
        if (flow.source() >= 0) transfer.changes().merge(flow.source(), -1, Integer::sum);
        if (flow.target() >= 0) transfer.changes().merge(flow.target(), 1, Integer::sum);
        for (int c = 0; c < counted.size(); c++) {
            if (counted.get(c).contains(flow))
                transfer.changes().merge(model.states().size() + c, 1, Integer::sum);
        }
    }

    /**
     * Adds the counters of an output. Flows with the same coefficient share a counter, since the output depends only on
     * their sum.
     */
    private void addCounters(Output output) {
        Expr value = Walk.replacing(model.unweighted(weight -> weight.usesOnly(Role.PARAMETER)))
                .apply(output.value());
        List<Flow> flows =
                model.flows().stream().filter(flow -> !flow.name().isEmpty()).toList();
        Map<Expr, List<Flow>> byWeight = new LinkedHashMap<>();
        Calculus.jacobian(List.of(value), flows.stream().map(Flow::count).toList())
                .get(0)
                .forEach((f, weight) -> byWeight.computeIfAbsent(weight, unused -> new ArrayList<>())
                        .add(flows.get(f)));
        List<Expr> used = Walk.variables(List.of(value), Role.COUNT);
        boolean isSmooth = Walk.nodes(List.of(value)).stream()
                .noneMatch(node -> Conditions.isSwitch(node) && node.uses(Role.COUNT));
        Collection<List<Flow>> groups = isSmooth
                ? byWeight.values()
                : flows.stream()
                        .filter(flow -> used.contains(flow.count()))
                        .map(List::of)
                        .toList();
        Map<Expr, Expr> replacements = Walk.pairs(used, Collections.nCopies(used.size(), graph.zero()));
        for (List<Flow> group : groups) {
            Expr counter = graph.variable(Role.COUNT, group.get(0).name() + " in " + output.name());
            replacements.put(group.get(0).count(), counter);
            variables.add(counter);
            counterOutputs.add(outputs.size());
            counted.add(group);
        }
        outputs.add(Walk.replacing(replacements).apply(value));
    }

    /**
     * Returns the sum of each counter and the compartments upstream of it on the path from the susceptible, such as S +
     * E + count(onset). Such a sum changes only by births, deaths and flows that join or leave the path. No two of the
     * sums share a state.
     */
    List<List<Integer>> upstreamSums(Set<Integer> infected) {
        List<List<Integer>> sums = new ArrayList<>();
        for (int c = 0; c < counted.size(); c++) {
            Set<Integer> members = new TreeSet<>();
            counted.get(c).forEach(flow -> members.addAll(pathTo(flow, infected)));
            if (members.isEmpty()) continue;
            members.add(model.states().size() + c);
            sums.add(List.copyOf(members));
        }
        sums.sort(Comparator.comparingInt(List::size));
        List<List<Integer>> apart = new ArrayList<>();
        for (List<Integer> sum : sums) {
            if (apart.stream().allMatch(other -> Collections.disjoint(sum, other))) apart.add(sum);
        }
        return apart;
    }

    /**
     * Returns the compartments on the path from the susceptible to a flow. For a flow out of a delay, that is the path
     * to the delayed flow, followed by the delay's states.
     */
    private List<Integer> pathTo(Flow flow, Set<Integer> infected) {
        for (Delay delay : model.delays()) {
            if (!delay.states().contains(flow.source())) continue;
            if (!delay.holdsPeople()) return List.of();
            List<Integer> before = delay.followed().stream()
                    .flatMap(f -> pathTo(model.flows().get(f), infected).stream())
                    .toList();
            return before.isEmpty() ? before : Lists.concat(before, delay.states());
        }
        return Populations.pathFromSusceptible(model, flow, infected);
    }
}
