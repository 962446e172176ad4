package org.episcope.generator.check;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.episcope.generator.algebra.Calculus;
import org.episcope.generator.diagnostics.Code;
import org.episcope.generator.diagnostics.Position;
import org.episcope.generator.graph.Conditions;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Formula;
import org.episcope.generator.graph.Memo;
import org.episcope.generator.graph.Op;
import org.episcope.generator.graph.Role;
import org.episcope.generator.graph.Terms;
import org.episcope.generator.graph.Walk;
import org.episcope.generator.model.CheckedModel;
import org.episcope.generator.model.Flow;
import org.episcope.generator.model.Quantity;
import org.episcope.generator.model.Requirement;
import org.episcope.generator.model.Total;
import org.episcope.generator.syntax.Statement;

/** Checks the {@code total} lines against the flows and the initial estimates. */
final class Totals {
    private static final int TRIALS = 20;

    final List<Total> list = new ArrayList<>();

    private final Scope scope;
    private final Context context;
    private final List<Quantity> declared;
    private final List<Expr> states;
    private final Set<Expr> taken = new HashSet<>();

    Totals(Scope scope, List<Quantity> states) {
        this.scope = scope;
        context = scope.context;
        declared = states;
        this.states = Quantity.variables(states);
    }

    void add(Position position, Statement.Total line, Bindings bindings) {
        Expr sum = scope.translator.value(line.sum(), bindings);
        Expr value = context.restrict(
                scope.translator.value(line.value(), bindings), line.value().position(), "a total", Role.PARAMETER);
        if (sum.uses(Role.ERROR) || value.uses(Role.ERROR)) return;
        List<Expr> terms = Terms.of(sum, node -> false);
        if (terms.isEmpty() || !states.containsAll(terms)) {
            context.diagnostics.error(
                    Code.TOTAL,
                    position,
                    "the left of a total must be a plain sum of states",
                    "write `total S + I + R = N`");
        } else if (!terms.stream().allMatch(taken::add)) {
            context.diagnostics.error(Code.TOTAL, position, "a state may stand in one total only, and only once");
        } else {
            List<Integer> members = terms.stream().map(states::indexOf).toList();
            list.add(new Total(position, members, value, remainder(members, terms), true));
        }
    }

    /**
     * Returns the first member whose initial value subtracts another member, as S does in {@code S = N - I}, or -1 if
     * there is none.
     */
    private int remainder(List<Integer> members, List<Expr> variables) {
        return members.stream()
                .filter(i -> !declared.get(i).value().uses(Role.ERROR))
                .filter(i -> Calculus.jacobian(List.of(declared.get(i).value()), variables).get(0).values().stream()
                        .anyMatch(slope -> slope.isConstant() && slope.value() < 0))
                .findFirst()
                .orElse(-1);
    }

    /**
     * Checks that the initial values and the flows preserve each total, and returns the conditions on the parameters
     * for that to remain true.
     */
    List<Requirement> check(CheckedModel model) {
        List<Requirement> requirements = new ArrayList<>();
        Memo<Double> atStart = model.valuesAt(List.of(), Map.of());
        for (int k = 0; k < list.size(); k++) {
            Total total = list.get(k);
            double value = atStart.apply(total.value());
            double surplus = atStart.apply(total.surplus(states));
            if (Math.abs(surplus) > 1e-9 * Math.abs(value)) {
                context.diagnostics.error(
                        Code.TOTAL,
                        total.position(),
                        "the starting values come to " + Formula.number(value + surplus) + ", not "
                                + Formula.number(value),
                        "let one state take the rest, as in `state S = N - E - I`");
            } else {
                checkFlows(model, total).ifPresent(requirements::add);
                list.set(
                        k,
                        new Total(
                                total.position(),
                                total.members(),
                                total.value(),
                                total.remainder(),
                                isBalancedInPairs(model, k)));
            }
        }
        return requirements;
    }

    private Optional<Requirement> checkFlows(CheckedModel model, Total total) {
        Set<Integer> members = Set.copyOf(total.members());
        Predicate<Flow> crosses = flow -> members.contains(flow.source()) != members.contains(flow.target());
        if (model.jumps().stream().map(jump -> model.flows().get(jump.flow())).anyMatch(crosses)) {
            context.diagnostics.error(
                    Code.TOTAL, total.position(), "a jump changes this total", "add its other end to the sum");
            return Optional.empty();
        }
        List<Expr> changes = new ArrayList<>();
        model.flows().stream()
                .filter(crosses)
                .forEach(flow -> changes.add(
                        members.contains(flow.target())
                                ? flow.rate()
                                : flow.rate().negate()));
        model.withEquations().stream()
                .filter(members::contains)
                .forEach(i -> changes.add(model.rates().get(i)));
        if (changes.isEmpty()) return Optional.empty();
        Expr margin = margin(model, changes);
        if (!holds(model, margin)) {
            context.diagnostics.error(
                    Code.TOTAL,
                    total.position(),
                    "the flows do not keep this total: what enters it is not what leaves",
                    "add the missing compartment to the sum, such as the recovered or the dead, or make births equal deaths");
            return Optional.empty();
        }
        return Optional.of(new Requirement(
                total.position(),
                Walk.replacing(Map.of(context.graph.time(), context.graph.zero()))
                        .apply(margin),
                "with these parameters the flows do not keep the total on line "
                        + total.position().line()));
    }

    private boolean isBalancedInPairs(CheckedModel model, int total) {
        int[] owners = Total.owners(list, states.size());
        Map<Integer, List<Expr>> changes = new HashMap<>();
        for (Flow flow : model.flows()) {
            int from = flow.source() < 0 ? -1 : owners[flow.source()];
            int to = flow.target() < 0 ? -1 : owners[flow.target()];
            if ((from == total) == (to == total)) continue;
            changes.computeIfAbsent(from == total ? to : from, unused -> new ArrayList<>())
                    .add(to == total ? flow.rate() : flow.rate().negate());
        }
        return changes.values().stream().allMatch(pair -> holds(model, margin(model, pair)));
    }

    /**
     * Returns an expression that is non-negative exactly if the given rates sum to 0, within a relative tolerance of
     * 1e-9.
     */
    private Expr margin(CheckedModel model, List<Expr> changes) {
        Expr net = model.nominal().apply(context.graph.sum(changes));
        Expr gross = model.nominal()
                .apply(context.graph.sum(
                        changes.stream().map(change -> change.apply(Op.ABS)).toList()));
        return gross.times(1e-9).minus(net.apply(Op.ABS));
    }

    private boolean holds(CheckedModel model, Expr margin) {
        Random random = new Random(1);
        return IntStream.range(0, TRIALS)
                .allMatch(trial -> somewhere(model, random).apply(margin) >= 0);
    }

    /**
     * Returns a function that evaluates at a random time and a random state that satisfies the totals. Each comparison
     * that involves more than parameters gets a random outcome.
     */
    private Memo<Double> somewhere(CheckedModel model, Random random) {
        Memo<Double> typical = model.typicalValues(List.of());
        Map<Expr, Double> point = new HashMap<>(Map.of(context.graph.time(), 400 * random.nextDouble()));
        states.forEach(state -> point.put(state, typical.apply(state) * (0.5 + random.nextDouble())));
        for (Total total : list) {
            double[] shares = random.doubles(total.members().size(), 0.1, 1).toArray();
            double scale = typical.apply(total.value()) / Arrays.stream(shares).sum();
            for (int k = 0; k < shares.length; k++)
                point.put(states.get(total.members().get(k)), scale * shares[k]);
        }
        return new Memo<>((self, node) -> {
            if (node.arguments().isEmpty()) return point.containsKey(node) ? point.get(node) : typical.apply(node);
            if (Conditions.isComparison(node) && !node.usesOnly(Role.PARAMETER)) return (double) random.nextInt(2);
            return node.op()
                    .apply(node.arguments().stream().mapToDouble(self::apply).toArray());
        });
    }
}
