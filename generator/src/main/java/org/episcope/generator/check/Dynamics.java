package org.episcope.generator.check;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.episcope.generator.diagnostics.Code;
import org.episcope.generator.diagnostics.Position;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Role;
import org.episcope.generator.model.Flow;
import org.episcope.generator.model.Quantity;
import org.episcope.generator.syntax.Statement;
import org.episcope.generator.syntax.Statement.Sort;
import org.episcope.generator.syntax.Term;
import org.jspecify.annotations.Nullable;

/** Gathers the flows and equations into a rate of change for each state. */
final class Dynamics {
    final List<Flow> flows = new ArrayList<>();
    final Set<Integer> infected = new TreeSet<>();

    private final Scope scope;
    private final Context context;
    private final List<Quantity> states;
    private final Map<String, Integer> positions = new HashMap<>();
    private final Map<Integer, List<Expr>> terms = new HashMap<>();
    private final Map<Integer, Position> equations = new HashMap<>();
    private final Set<Integer> inFlows = new HashSet<>();

    Dynamics(Scope scope, List<Quantity> states) {
        this.scope = scope;
        this.states = states;
        context = scope.context;
        for (Quantity state : states) positions.put(state.name(), positions.size());
    }

    void add(Statement statement, Bindings bindings) {
        if (statement.body() instanceof Statement.Flow flow) {
            addFlow(statement.position(), flow, bindings);
        } else if (statement.body() instanceof Statement.Equation equation) {
            addEquation(equation, bindings);
        } else if (statement.body() instanceof Statement.Infected line) {
            for (Term.Reference reference : line.states()) {
                scope.findAll(reference, bindings, Sort.STATE)
                        .forEach(state -> infected.add(positions.get(state.name())));
            }
        }
    }

    private void addFlow(Position position, Statement.Flow flow, Bindings bindings) {
        Term.Reference written = flow.name();
        if (written == null) context.countElement(Sort.FLOW, position);
        Optional<Element> named = written == null
                ? Optional.empty()
                : scope.find(written, bindings).filter(element -> element.sort() == Sort.FLOW);
        Expr rate = rate(
                named.map(scope.translator::definition).orElseGet(() -> scope.translator.value(flow.rate(), bindings)),
                flow.rate());
        int source = state(flow.source(), bindings);
        int target = state(flow.target(), bindings);
        // Under a repetition over pairs, such as migration between patches, the diagonal moves nobody.
        if (source >= 0 && source == target && bindings.values().isEmpty()) {
            context.diagnostics.error(
                    Code.DYNAMICS,
                    position,
                    "this flow leads from `" + states.get(source).name() + "` to itself");
        }
        flows.add(new Flow(named.map(Element::name).orElse(""), source, target, rate));
        inFlows.addAll(List.of(source, target));
        if (source != target) {
            termsOf(source).add(rate.negate());
            termsOf(target).add(rate);
        }
    }

    private void addEquation(Statement.Equation equation, Bindings bindings) {
        Expr rate = rate(scope.translator.value(equation.rate(), bindings), equation.rate());
        int state = state(equation.state(), bindings);
        if (state < 0) return;
        Position earlier = equations.putIfAbsent(state, equation.state().position());
        if (earlier != null) {
            context.diagnostics.error(
                    Code.DYNAMICS,
                    equation.state().position(),
                    "`" + states.get(state).name() + "` already has an equation, on line " + earlier.line());
        }
        termsOf(state).add(rate);
    }

    private Expr rate(Expr value, Term written) {
        return context.restrict(value, written.position(), "a rate", Declarations.DYNAMIC.toArray(Role[]::new));
    }

    private List<Expr> termsOf(int state) {
        return terms.computeIfAbsent(state, unused -> new ArrayList<>());
    }

    private int state(Term.@Nullable Reference reference, Bindings bindings) {
        return reference == null
                ? -1
                : scope.find(reference, bindings, Sort.STATE)
                        .map(state -> positions.get(state.name()))
                        .orElse(-1);
    }

    /** Returns the rates. A state without any is reported only if no other error may be the reason. */
    List<Expr> rates() {
        boolean sound = context.diagnostics.errorCount() == 0;
        List<Expr> rates = new ArrayList<>();
        for (int i = 0; i < states.size(); i++) {
            Quantity state = states.get(i);
            Position equation = equations.get(i);
            if (equation != null && inFlows.contains(i)) {
                context.diagnostics.error(
                        Code.DYNAMICS,
                        equation,
                        "`" + state.name() + "` has both flows and an equation",
                        "keep one of the two");
            } else if (equation == null && !inFlows.contains(i) && sound) {
                context.diagnostics.error(
                        Code.DYNAMICS,
                        state.position(),
                        "`" + state.name() + "` has neither a flow nor an equation",
                        "if it never changes, write `" + state.name() + "' = 0`");
            }
            rates.add(context.graph.sum(termsOf(i)));
        }
        return rates;
    }
}
