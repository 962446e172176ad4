package org.episcope.generator.design.luenberger;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.stream.Collectors;
import org.episcope.generator.algebra.Calculus;
import org.episcope.generator.algebra.SymbolicMatrix;
import org.episcope.generator.design.DesignBuilder;
import org.episcope.generator.design.Refusal;
import org.episcope.generator.design.signal.CorrectedStates;
import org.episcope.generator.design.signal.Measurements;
import org.episcope.generator.diagnostics.Code;
import org.episcope.generator.diagnostics.Diagnostics;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Graph;
import org.episcope.generator.graph.Memo;
import org.episcope.generator.graph.Op;
import org.episcope.generator.graph.Role;
import org.episcope.generator.graph.Terms;
import org.episcope.generator.graph.Walk;
import org.episcope.generator.model.ObserverSpec;
import org.episcope.generator.model.Output;

/**
 * A model in the form that Iggidr and Souza 2019 treat: x' = Ax + b + G(y)x and y = Cx. The form is obtained by
 * substituting the measured signal for each measured state in the nonlinear terms.
 *
 * @param rates the corrected states' rates, linear in them once the signals are known
 * @param matrix M = A + G(y)
 */
record LinearForm(List<Expr> rates, List<List<Expr>> matrix, List<List<Expr>> outputs) {
    private static final String REMEDY = "a `high_gain` observer or an `ekf` takes any such term";

    static LinearForm of(
            DesignBuilder builder, ObserverSpec spec, Measurements measurements, CorrectedStates corrected) {
        Graph graph = builder.graph;
        List<Expr> states = corrected.variables();
        List<SortedMap<Integer, Expr>> sensitivities = Calculus.jacobian(measurements.functions, states);
        Memo<Expr> atZero = Walk.replacing(Walk.pairs(states, Collections.nCopies(states.size(), graph.zero())));
        Map<Expr, Expr> measured = new HashMap<>();
        for (int j = 0; j < sensitivities.size(); j++) {
            SortedMap<Integer, Expr> row = sensitivities.get(j);
            Output output = measurements.outputs.get(j);
            Expr function = measurements.functions.get(j);
            if (!isLinear(function, Set.copyOf(states), true)) {
                throw new Refusal(
                        Code.WRONG_CLASS,
                        spec.position(),
                        "output `" + output.name() + "` is `" + function + "`, which is not linear in the states",
                        output.isCount()
                                ? "rebuild a compartment with `measure y from " + output.name()
                                        + "`, or use `high_gain` or `ekf`"
                                : REMEDY);
            }
            if (row.size() == 1)
                measured.putIfAbsent(
                        states.get(row.firstKey()),
                        output.measured()
                                .minus(atZero.apply(function))
                                .over(row.values().iterator().next()));
        }
        Set<Expr> hidden =
                states.stream().filter(state -> !measured.containsKey(state)).collect(Collectors.toSet());
        Memo<Expr> bySignals = Walk.replacing(measured);
        List<Expr> rates = new ArrayList<>();
        for (int k = 0; k < states.size(); k++) {
            List<Expr> terms = new ArrayList<>();
            for (Expr term :
                    Terms.of(builder.model.rates().get(corrected.positions().get(k)), node -> false)) {
                if (!isLinear(term, hidden, false)) {
                    List<String> culprits = Walk.variables(List.of(term), Role.STATE).stream()
                            .filter(hidden::contains)
                            .map(Expr::name)
                            .toList();
                    throw new Refusal(
                            Code.WRONG_CLASS,
                            spec.position(),
                            "the term `" + (term.op() == Op.NEGATE ? term.negate() : term) + "` in the rate of `"
                                    + corrected.names().get(k) + "` is not linear in " + Diagnostics.quote(culprits)
                                    + ", which observer `" + spec.name() + "` does not measure",
                            REMEDY);
                }
                terms.add(isLinear(term, Set.copyOf(states), true) ? term : bySignals.apply(term));
            }
            rates.add(graph.sum(terms));
        }
        return new LinearForm(
                rates,
                SymbolicMatrix.dense(graph, Calculus.jacobian(rates, states), states.size()),
                SymbolicMatrix.dense(graph, sensitivities, states.size()));
    }

    /**
     * Returns whether an expression is linear in the given states, so that its derivatives with respect to them do not
     * depend on them. If {@code strictly} is true, those derivatives must not depend on any other state either.
     */
    private static boolean isLinear(Expr expression, Set<Expr> states, boolean strictly) {
        Memo<Boolean> holds = Walk.containing(states);
        List<Expr> nodes = Walk.nodes(List.of(expression));
        boolean jumps = nodes.stream()
                .anyMatch(node ->
                        node.op().isChoice() && (holds.apply(node.argument(0)) || holds.apply(node.argument(1))));
        return !jumps
                && Calculus.jacobian(
                                List.of(expression),
                                nodes.stream().filter(states::contains).toList())
                        .get(0)
                        .values()
                        .stream()
                        .noneMatch(slope -> strictly ? slope.uses(Role.STATE) : holds.apply(slope));
    }
}
